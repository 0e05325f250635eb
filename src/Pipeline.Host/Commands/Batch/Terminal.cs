using Pipeline.Engine.Batch;
using Spectre.Console;

namespace Pipeline.Host.Commands.Batch;

/// <summary>Gives a long job its progress bar and prints its warnings, both on standard error.</summary>
internal static class Terminal
{
    private const int MaxLabelLength = 32;

    /// <param name="streamsResults">Whether results go to standard output meanwhile. On the same terminal they would tear the
    /// bar.</param>
    public static void Run(Action<RunContext> job, bool streamsResults, CancellationToken cancellation)
    {
        if (System.Console.IsErrorRedirected || (streamsResults && !System.Console.IsOutputRedirected)
            || Environment.GetEnvironmentVariable("TERM") == "dumb")
        {
            job(new RunContext(cancellation) { Warn = Warn });
        }
        else
        {
            RunWithBar(job, cancellation);
        }
    }

    public static void Say(string message) => System.Console.Error.WriteLine($"cfltrack: {message}");

    public static void Warn(string message) => Say($"warning: {message}");

    // A method of its own, so that a script's run never loads Spectre.Console.
    private static void RunWithBar(Action<RunContext> job, CancellationToken cancellation)
    {
        // Left to itself, the library would look at standard output to see whether this is a terminal.
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(System.Console.Error),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
        });
        List<string> warnings = [];
        try
        {
            console.Progress().AutoClear(true)
                .Columns(new ProgressBarColumn { Width = 28 }, new PercentageColumn(), new ElapsedTimeColumn(),
                    new TaskDescriptionColumn())
                .Start(progress => job(new RunContext(cancellation)
                {
                    Progress = Updater(progress.AddTask("starting", maxValue: 1)),
                    Warn = warnings.Add,
                }));
        }
        finally
        {
            warnings.ForEach(Warn);
        }
    }

    // The bar is redrawn ten times a second, and frames come far faster.
    private static Action<string, double?> Updater(ProgressTask bar)
    {
        long due = 0;
        return (what, done) =>
        {
            if (Environment.TickCount64 >= due || done == 0)
            {
                due = Environment.TickCount64 + 50;
                string label = string.Concat(what.Where(c => !char.IsControl(c)).TakeLast(MaxLabelLength));
                bar.Description = Markup.Escape(label);
                bar.IsIndeterminate = done is null;
                bar.Value = Math.Clamp(done ?? 0, 0, 0.999);
            }
        };
    }
}
