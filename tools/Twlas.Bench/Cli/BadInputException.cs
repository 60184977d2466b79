namespace Twlas.Bench.Cli;

/// <summary>The user's input is at fault. The message is one line: file, line, cause and remedy. Exit code 2.</summary>
internal sealed class BadInputException(string message) : Exception(message);
