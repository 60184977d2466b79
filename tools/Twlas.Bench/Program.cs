using Twlas.Bench.Cli;

using StreamWriter results = new(Console.OpenStandardOutput(), bufferSize: 1 << 16);
return CommandLine.Run(args, new Terminal(results, Console.Error, ErrorIsInteractive: !Console.IsErrorRedirected));
