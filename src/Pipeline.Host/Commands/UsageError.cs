using System.CommandLine;
using Pipeline.Engine.Options;

namespace Pipeline.Host.Commands;

/// <summary>Words a command line that could not be parsed.</summary>
internal static class UsageError
{
    public static string Describe(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        return $"{Cause(parsed, command)} See \"{FullName(command)} --help\".";
    }

    private static string FullName(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? $"{FullName(parent)} {command.Name}" : "cfltrack";

    private static string Cause(ParseResult parsed, Command command)
    {
        if (parsed.UnmatchedTokens is not [var stray, ..])
        {
            return string.Join(' ', parsed.Errors.Select(e => e.Message).Distinct());
        }

        // Only words are repeated: a stray URL or key=value may hold a password.
        string word = stray.Split('=')[0];
        if (word.StartsWith('-'))
        {
            return $"There is no option {word}. {Spelling.Advice(word, command.Options.Select(o => o.Name))}";
        }

        string shown = word.Contains("://", StringComparison.Ordinal) ? "a URL" : $"\"{word}\"";
        return command.Subcommands.Count > 0
            ? $"{shown} is not a command. {Spelling.Advice(word, command.Subcommands.Select(c => c.Name))}"
            : $"There is one argument too many: {shown}.";
    }
}
