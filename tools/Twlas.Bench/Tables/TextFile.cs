using System.Text;
using Twlas.Bench.Cli;

namespace Twlas.Bench.Tables;

/// <summary>Opens a user's text file in whichever encoding it was saved. It never seeks, so a pipe works too.</summary>
internal static class TextFile
{
    private const int HeadBytes = 512;
    private const int BufferBytes = 1 << 16;

    private static readonly Encoding Utf8OrWindows = Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new Windows1252Fallback());

    private static readonly (byte[] Signature, string Problem)[] OtherFormats =
    [
        ([0x50, 0x4B, 0x03, 0x04], "is a workbook or a zip archive, not text. Save it as CSV, or unpack it"),
        ([0xD0, 0xCF, 0x11, 0xE0], "is an Excel workbook, not text. Save it as CSV"),
        ([0x1F, 0x8B], "is compressed with gzip. Unpack it first"),
    ];

    /// <summary>Reads UTF-8, UTF-16 and UTF-32; bytes that are not valid UTF-8 are read as Windows-1252. The path <c>-</c> is standard input.</summary>
    public static TextReader Open(string path)
    {
        Stream stream = path == "-" ? Console.OpenStandardInput() : OpenBytes(path);
        try
        {
            byte[] head = new byte[HeadBytes];
            Array.Resize(ref head, stream.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false));
            foreach ((byte[] signature, string problem) in OtherFormats)
            {
                if (head.AsSpan().StartsWith(signature))
                {
                    throw new BadInputException($"{path}: {problem}.");
                }
            }

            (Encoding encoding, int markBytes) = Detect(head);
            return new StreamReader(new RejoinedStream(head.AsMemory(markBytes), stream), encoding, detectEncodingFromByteOrderMarks: false, BufferBytes);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>The whole of a small file, such as settings or a scenario.</summary>
    public static string ReadAll(string path, int maxCharacters = 1 << 20)
    {
        using TextReader reader = Open(path);
        char[] text = new char[maxCharacters + 1];
        int length = reader.ReadBlock(text);
        return length <= maxCharacters
            ? new string(text, 0, length)
            : throw new BadInputException($"{path}: is longer than the limit of {maxCharacters:N0} characters. Check that it is the right file.");
    }

    /// <summary>Opens a file that another program may still be writing; a path that cannot be read is bad input.</summary>
    public static Stream OpenBytes(string path)
    {
        if (Directory.Exists(path))
        {
            throw new BadInputException($"{path}: is a folder. Name a file.");
        }

        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new BadInputException($"{(path.Length == 0 ? "''" : path)}: no such file. Check the path.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{path}: cannot be read. {error.Message}");
        }
    }

    private static (Encoding Encoding, int MarkBytes) Detect(byte[] head) => head switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (Utf8OrWindows, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        _ when LooksLikeUtf16(head, highByte: 1) => (Encoding.Unicode, 0),
        _ when LooksLikeUtf16(head, highByte: 0) => (Encoding.BigEndianUnicode, 0),
        _ => (Utf8OrWindows, 0),
    };

    private static bool LooksLikeUtf16(byte[] head, int highByte)
    {
        int pairs = head.Length / 2;
        return Enumerable.Range(0, pairs).Count(i => head[(2 * i) + highByte] == 0 && head[(2 * i) + 1 - highByte] != 0) > pairs / 2;
    }

    /// <summary>Puts the bytes that were inspected back in front of the rest.</summary>
    private sealed class RejoinedStream(ReadOnlyMemory<byte> head, Stream rest) : Stream
    {
        public override bool CanRead => true;
        public override bool CanSeek => false;
        public override bool CanWrite => false;
        public override long Length => throw new NotSupportedException();
        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public override int Read(byte[] buffer, int offset, int count)
        {
            if (head.IsEmpty)
            {
                return rest.Read(buffer, offset, count);
            }

            int taken = Math.Min(count, head.Length);
            head.Span[..taken].CopyTo(buffer.AsSpan(offset));
            head = head[taken..];
            return taken;
        }

        public override void Flush() => throw new NotSupportedException();
        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();
        public override void SetLength(long value) => throw new NotSupportedException();
        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            rest.Dispose();
            base.Dispose(disposing);
        }
    }
}
