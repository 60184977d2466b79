namespace Twlas.Bench.Reporting;

internal static class Warnings
{
    /// <summary>Writes one warning line. It may quote a user's file, whose control characters must not reach the terminal.</summary>
    public static void Warn(this TextWriter error, string message) => error.WriteLine("twlas: warning: " + Printable(message));

    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));
}
