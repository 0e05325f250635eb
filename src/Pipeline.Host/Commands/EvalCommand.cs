using System.CommandLine;
using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Plugins;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Reports;
using Pipeline.Evaluation.Runs;
using Pipeline.Host.Commands.Batch;

namespace Pipeline.Host.Commands;

internal sealed class EvalCommand
{
    private const string Help = """
        Layouts:
          Frames are a video or a folder of pictures, beside one of these files.
          groundtruth_rect.txt (OTB), NAME_gt.txt (MILTrack), groundtruth.txt (VOT): one target, scored by
            precision at 20 px, mean centre error and success AUC.
          gt/gt.txt (MOTChallenge): many objects, scored by MOTA, IDF1 and HOTA. Only these use a detector.

        Examples:
          cfltrack eval otb/ --tracker cflb-hog,cflb,mosse --report report/
          cfltrack eval otb/Bolt --set tracker.preset=fast --json
          cfltrack eval mot/ --tracker cflb-hog,kalman --every 5 --results results/
          cfltrack eval mot/ --model yolox-nano --classes person --every auto --delay 0.2
        """;

    private readonly Argument<string> _folder = new("DIR")
    {
        Description = "The folder of a labelled sequence, or a folder that holds several.",
    };
    private readonly Option<string[]> _trackers = new("--tracker")
    {
        HelpName = "A,B",
        Description = "The trackers to compare. \"cfltrack plugins\" lists them.",
        DefaultValueFactory = _ => [PluginCatalog.DefaultTracker],
    };

    private readonly Option<string> _results = new("--results")
    {
        HelpName = "DIR",
        Description = "Write DIR/<tracker>/<sequence>.txt, in the labels' own coordinates.",
    };

    private readonly Option<string> _report = new("--report")
    {
        HelpName = "DIR",
        Description = "Write DIR/index.html with tables and plots, and CSV files.",
    };
    private readonly Option<bool> _json = new("--json") { Description = "Print the scores as JSON instead of a table." };
    private readonly Command _command;
    private readonly PluginArguments _plugins;
    private readonly DetectorArguments _detector;

    private EvalCommand()
    {
        _command = new Command(
            "eval", "Scores trackers against labelled videos.") { _folder, _trackers, _results, _report, _json };
        _plugins = new PluginArguments(_command, "tracker", "detector", "tracking");
        _detector = new DetectorArguments(_command, _plugins, "onnx with --model, else each sequence's det/det.txt");
        Examples.Add(_command, Help);
        _command.SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    public static Command Create() => new EvalCommand()._command;

    private static string ResultPath(string folder, string tracker, string sequence) =>
        Path.Combine(folder, tracker, sequence + ".txt");

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        PluginCatalog catalog = _plugins.LoadCatalog(parsed);
        NamedTracker[] entrants = Entrants(parsed, catalog);
        DataSet data = DataSet.Load(parsed.GetRequiredValue(_folder));
        if (data.Scenes.Count == 0 && _detector.FirstGiven(parsed) is { } flag)
        {
            throw new InputException(
                $"{flag} applies to MOTChallenge folders, and {data.Name} has single-target labels. Leave it out.");
        }

        string? results = parsed.GetValue(_results), report = parsed.GetValue(_report);
        Array.ForEach([.. new[] { results, report }.OfType<string>()], OutputFile.PrepareFolder);
        foreach (string name in results is null ? [] : data.Targets.Select(s => s.Name).Concat(data.Scenes.Select(s => s.Name)))
        {
            Array.ForEach(
                entrants, entrant =>
                    OverwriteGuard.Refuse(_results.Name, ResultPath(results!, entrant.Name, name), data.Inputs()));
        }

        Outcome? outcome = null;
        Terminal.Run(
            context => outcome =
                data.Scenes.Count == 0
                    ? RunTargets(data, entrants, context)
                    : RunScenes(data, entrants, parsed, catalog, context),
            streamsResults: false,
            cancellation);

        // The scores come first, so that a full disk does not cost the whole run.
        parsed.InvocationConfiguration.Output.Write(
            parsed.GetValue(_json) ? outcome!.Scores.ToJson() : outcome!.Scores.Everything().ToText());
        foreach ((string tracker, string sequence, string text) in results is null ? [] : outcome.Files)
        {
            OutputFile.Write(ResultPath(results!, tracker, sequence), text);
        }

        if (report is not null)
        {
            Terminal.Say($"the report is in {outcome.Report().Save(report)}");
        }
    }

    private NamedTracker[] Entrants(ParseResult parsed, PluginCatalog catalog)
    {
        string[] names = [.. parsed.GetRequiredValue(_trackers)
            .SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
            .Distinct(StringComparer.OrdinalIgnoreCase)];
        var settings = _plugins.Settings(parsed, "tracker");

        // Among several trackers, a message about an option says whose it is.
        return names.Length > 0
            ? [.. names.Select(
                name =>
                    new NamedTracker(catalog.Configure<TrackerFactory>(name, settings, section: names.Length > 1 ? name : null)))]
            : throw new InputException("--tracker names no tracker. Give one or more, such as cflb-hog,mosse.");
    }

    private static Outcome RunTargets(DataSet data, NamedTracker[] entrants, RunContext context)
    {
        IReadOnlyList<TargetResult> results = TargetEvaluation.Run(data.Targets, entrants, context);
        return new Outcome(
            new Scoreboard(results),
            results.SelectMany(result => result.Runs.Select(run => (result.Name, run.Sequence.Name, run.ToText()))),
            () => TargetReport.Create(data.Name, results));
    }

    private Outcome RunScenes(
        DataSet data, NamedTracker[] entrants, ParseResult parsed, PluginCatalog catalog, RunContext context)
    {
        IReadOnlyList<MotResult> results =
            MotEvaluation.Run(data.Scenes, entrants, Detection, _detector.Tracking(parsed, catalog), context);
        DetectionSettings used = Detection(data.Scenes[0]);
        string source = _detector.WantsFile(parsed) ? "each video's det.txt" : $"the detector \"{used.Detector.Name}\"";
        string when = used.Every.Frames switch
        {
            null => "when the scene needs them",
            1 => "on every frame",
            _ => $"on one frame in {used.Every}",
        };
        string late = used.DelaySeconds > 0 ? FormattableString.Invariant($", {used.DelaySeconds} s late") : "";
        return new Outcome(
            new Scoreboard(results),
            results.SelectMany(result => result.Runs.Select(run => (result.Name, run.Sequence.Name, run.ToText()))),
            () => MotReport.Create(data.Name, results, $"Detections from {source}, {when}{late}."));

        DetectionSettings Detection(MotSequence sequence) =>
            _detector.Detection(parsed, catalog, !_detector.WantsFile(parsed) ? null
            : sequence.DetectionsPath
                ?? throw new InputException($"{sequence.Name} has no det/det.txt. Add one, or give --model or --detector."));
    }

    private sealed record Outcome(
        Scoreboard Scores, IEnumerable<(string Tracker, string Sequence, string Text)> Files, Func<Report> Report);
}
