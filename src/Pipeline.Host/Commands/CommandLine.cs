using System.CommandLine;
using System.CommandLine.Invocation;
using Pipeline.Abstractions;
using Pipeline.Engine.Plugins;
using Pipeline.Host.Worker;

namespace Pipeline.Host.Commands;

/// <summary>Parses the arguments, runs a command, and turns whatever goes wrong into one message and an exit code.</summary>
internal static class CommandLine
{
    private const string DebugVariable = "CFLTRACK_DEBUG";

    public static async Task<int> RunAsync(string[] arguments)
    {
        var root = new RootCommand("Follows objects in video with correlation filters, on live cameras or on files.")
        {
            ServeCommand.Create(),
            CheckCommand.Create(),
            DemoCommand.Create(),
            TrackCommand.Create(),
            AnalyzeCommand.Create(),
            EvalCommand.Create(),
            TrainCommand.Create(),
            ExperimentCommand.Create(),
            ModelsCommand.Create(),
            PluginsCommand.Create(),
            SchemaCommand.Create(),
            CopyEventsCommand.Create(),
        };

        // A file may be called @clip.mp4, so there are no response files.
        ParseResult parsed = root.Parse(
            arguments.Length == 0 ? ["demo"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction)
        {
            return Fail(ExitCode.BadInput, UsageError.Describe(parsed));
        }

        bool debug = Environment.GetEnvironmentVariable(DebugVariable) == "1";
        using IDisposable pluginLog = PluginLogger.Redirect(category => new TerminalLogger(category, debug));
        try
        {
            return await parsed.InvokeAsync(new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,

                // The worker handles signals itself, and may need longer to flush its events.
                ProcessTerminationTimeout = parsed.CommandResult.Command.Name is "serve" or "demo"
                    ? null
                    : TimeSpan.FromSeconds(5),
            });
        }
        catch (OperationCanceledException)
        {
            return ExitCode.Interrupted;
        }
        catch (InputException e)
        {
            return Fail(ExitCode.BadInput, e.Message);
        }
        catch (Exception e)
        {
            return Fail(ExitCode.Failed, debug ? e.ToString() : $"{e.Message} (Set {DebugVariable}=1 for a stack trace.)");
        }
    }

    private static int Fail(int exitCode, string message)
    {
        System.Console.Error.WriteLine($"cfltrack: {message}");
        return exitCode;
    }
}
