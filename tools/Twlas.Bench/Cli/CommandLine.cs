using System.CommandLine;

namespace Twlas.Bench.Cli;

/// <summary>Parses the arguments, runs the verb and turns failures into one line and an exit code.</summary>
internal static class CommandLine
{
    private const int Failed = 1;
    private const int BadInput = 2;

    public static int Run(string[] arguments, Terminal terminal)
    {
        Command root = CreateRoot(terminal);
        ParseResult parsed = root.Parse(arguments.Length == 0 ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            string verb = parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ";
            return Fail(terminal, $"{parsed.Errors[^1].Message} See 'twlas {verb}--help'.", BadInput);
        }

        try
        {
            return parsed.Invoke(new InvocationConfiguration { Output = terminal.Out, Error = terminal.Error, EnableDefaultExceptionHandler = false });
        }
        catch (BadInputException error)
        {
            return Fail(terminal, error.Message, BadInput);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return Fail(terminal, error.Message, Failed);
        }
        catch (Exception error)
        {
            terminal.Error.WriteLine($"twlas: internal error; please report it. {error}");
            return Failed;
        }
        finally
        {
            terminal.Out.Flush();
        }
    }

    private static RootCommand CreateRoot(Terminal terminal)
    {
        RootCommand root = new("Simulates, sets up and monitors a Twlas UWB positioning network.");
        IEnumerable<Command> verbs = typeof(CommandLine).Assembly.GetTypes()
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(ISubcommand)))
            .Select(type => ((ISubcommand)Activator.CreateInstance(type)!).Create(terminal));
        foreach (Command verb in verbs.OrderBy(verb => verb.Name, StringComparer.Ordinal))
        {
            root.Subcommands.Add(verb);
        }

        return root;
    }

    private static int Fail(Terminal terminal, string message, int exitCode)
    {
        // The message may quote a user's file, whose control characters must not reach the terminal.
        terminal.Error.WriteLine("twlas: " + string.Concat(message.Select(c => char.IsControl(c) ? ' ' : c)));
        return exitCode;
    }
}
