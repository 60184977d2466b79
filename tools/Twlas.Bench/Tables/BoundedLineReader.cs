using Twlas.Bench.Cli;

namespace Twlas.Bench.Tables;

/// <summary>Turns every line ending into a line feed, and refuses a line so long that holding it would exhaust memory.</summary>
internal sealed class BoundedLineReader(TextReader inner, string path) : TextReader
{
    public const int MaxLineCharacters = 1 << 16;

    private long _line = 1;
    private int _lineLength;
    private bool _afterCarriageReturn;

    // TextReader.ReadLine peeks only after a carriage return, and none is ever returned.
    public override int Read()
    {
        Span<char> one = stackalloc char[1];
        return Read(one) == 0 ? -1 : one[0];
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int kept = 0;
        int read;
        while (kept == 0 && (read = inner.Read(buffer)) > 0)
        {
            foreach (char c in buffer[..read])
            {
                bool endsCrLf = c == '\n' && _afterCarriageReturn;
                _afterCarriageReturn = c == '\r';
                if (c is '\r' or '\n')
                {
                    if (!endsCrLf)
                    {
                        buffer[kept++] = '\n';
                        _line++;
                        _lineLength = 0;
                    }
                }
                else if (++_lineLength <= MaxLineCharacters)
                {
                    buffer[kept++] = c;
                }
                else
                {
                    throw new BadInputException($"{path}:{_line}: the line is longer than the limit of {MaxLineCharacters:N0} characters. Check that this is a CSV file.");
                }
            }
        }

        return kept;
    }

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }
}
