using Twlas.Bench.Cli;
using Twlas.Bench.Logs;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Monitor;

/// <summary>The files of <c>--record</c> and <c>--csv</c>. Both are handed to the system as data arrives, so a crash loses nothing.</summary>
internal sealed class Recording : IDisposable
{
    private static readonly string[] Columns =
    [
        "node", "status", "epoch", "time_s", "x_m", "y_m", "z_m", "vx_mps", "vy_mps", "vz_mps", "sigma_x_m", "sigma_y_m", "sigma_z_m", "anchors_used", "rejected",
    ];

    private readonly Lock _lock = new();
    private readonly FileStream? _bytes;
    private readonly StreamWriter? _text;
    private readonly TableWriter? _table;
    private bool _closed;

    private Recording(FileStream? bytes, FileStream? table)
    {
        _bytes = bytes;
        _text = table is null ? null : new StreamWriter(table);
        _table = _text is null ? null : new TableWriter(_text, Columns);
    }

    public static Recording Create(string? bytesPath, string? tablePath)
    {
        FileStream? bytes = bytesPath is null ? null : CreateNew(bytesPath);
        try
        {
            return new Recording(bytes, tablePath is null ? null : CreateNew(tablePath));
        }
        catch (BadInputException) when (bytes is not null)
        {
            // An empty file left behind would make the corrected command fail too.
            bytes.Dispose();
            File.Delete(bytes.Name);
            throw;
        }
    }

    public void Write(ReadOnlySpan<byte> bytes, IEnumerable<LogEntry> entries)
    {
        lock (_lock)
        {
            if (_closed)
            {
                return;
            }

            _bytes?.Write(bytes);
            if (_table is not null)
            {
                foreach (LogEntry entry in entries)
                {
                    WriteRow(_table, entry);
                }

                _text!.Flush();
            }
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _closed = true;
            _bytes?.Dispose();
            _table?.Dispose();
            _text?.Dispose();
        }
    }

    private static FileStream CreateNew(string path)
    {
        try
        {
            return new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException(Path.Exists(path)
                ? $"{path}: already exists, and monitor overwrites nothing. Choose another name."
                : $"{path}: cannot be created. Choose a folder that exists and that you can write to.");
        }
    }

    private static void WriteRow(TableWriter table, LogEntry entry)
    {
        if (entry is FixEntry fix)
        {
            table.WholeNumber(fix.NodeId).Text(fix.Coasting ? "coasting" : "ok").WholeNumber(fix.Epoch).Number(fix.NetworkSeconds, 6)
                .Number(fix.Metres.X, 3).Number(fix.Metres.Y, 3).Number(fix.Metres.Z, 3)
                .Number(fix.VelocityMps.X, 2).Number(fix.VelocityMps.Y, 2).Number(fix.VelocityMps.Z, 2)
                .Number(Math.Sqrt(fix.Covariance.Xx), 3).Number(Math.Sqrt(fix.Covariance.Yy), 3).Number(Math.Sqrt(fix.Covariance.Zz), 3)
                .WholeNumber(fix.AnchorsUsed).Text(string.Join(' ', fix.RejectedAnchorIds)).EndRow();
        }
        else if (entry is NoFixEntry none)
        {
            table.WholeNumber(none.NodeId).Text(none.Reason);
            Array.ForEach(Columns[2..], _ => table.Empty());
            table.EndRow();
        }
    }
}
