using System.CommandLine;

namespace Twlas.Bench.Cli;

/// <summary>One verb of <c>twlas</c>. Every implementation in this assembly is offered.</summary>
internal interface ISubcommand
{
    Command Create(Terminal terminal);
}
