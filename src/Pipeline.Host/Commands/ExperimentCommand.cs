using System.CommandLine;
using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;
using Pipeline.Evaluation.Experiments;
using Pipeline.Host.Commands.Batch;

namespace Pipeline.Host.Commands;

internal sealed class ExperimentCommand
{
    private const string Notes = """
        Options:
          trainer.KEY and tracker.KEY go to all that run, and trainer.NAME.KEY and tracker.NAME.KEY to one.
          On faces: experiment.seed, .splits, .trainingFaces, .labelDeviation and .contrastRadius.

        Examples:
          cfltrack experiment localization --data eyes/ --report report/
          cfltrack experiment support --data eyes/ --report report/ --set experiment.splits=3
          cfltrack experiment tracking --data paper/ --report report/ --tracker cflb,mosse --set tracker.cflb.iterations=8
        """;

    private readonly Argument<string> _name = new("NAME") { Description = "One of the experiments below." };
    private readonly Option<string> _data = new("--data")
    {
        HelpName = "DIR",
        Description = "Faces with a labels.csv, or labelled videos; or the folder that holds both as eyes/ and paper/.",
        Required = true,
    };

    private readonly Option<string> _report = new("--report")
    {
        HelpName = "DIR",
        Description = "Write DIR/index.html with tables and plots, and CSV files.",
        Required = true,
    };

    private readonly Option<string[]> _methods = new("--method")
    {
        HelpName = "A,B",
        Description = "Run these filter trainers on the faces.",
    };

    private readonly Option<string[]> _trackers = new("--tracker")
    {
        HelpName = "A,B",
        Description = "Run these trackers on the videos.",
    };

    private readonly Command _command;
    private readonly PluginArguments _plugins;

    private ExperimentCommand()
    {
        _command =
            new Command("experiment", "Reruns one of the paper's experiments.") { _name, _data, _report, _methods, _trackers };
        _plugins = new PluginArguments(_command, "experiment", "trainer", "tracker");
        string list = string.Concat(Experiment.All.Select(e => $"  {e.Name,-13} {e.Description}\n"));
        Examples.Add(_command, $"Experiments:\n{list}\n{Notes}");
        _command.SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    public static Command Create() => new ExperimentCommand()._command;

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        string name = parsed.GetRequiredValue(_name), folder = parsed.GetRequiredValue(_report);
        Experiment experiment = Experiment.All.FirstOrDefault(e => e.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                $"There is no experiment \"{name}\". {Spelling.Advice(name, Experiment.All.Select(e => e.Name))}");
        ExperimentSetup setup = Setup(parsed, experiment);
        OutputFile.PrepareFolder(folder);

        ExperimentResult? result = null;
        Terminal.Run(context => result = experiment.Run(setup, context), streamsResults: false, cancellation);
        parsed.InvocationConfiguration.Output.Write(result!.Summary.ToText());
        Terminal.Say($"the report is in {result.Report.Save(folder)}");
    }

    private ExperimentSetup Setup(ParseResult parsed, Experiment experiment)
    {
        var (names, unused) = experiment.UsesFaces ? (_methods, _trackers) : (_trackers, _methods);
        string[] unusedSections = experiment.UsesFaces ? ["tracker"] : ["trainer", "experiment"];
        string? stray = parsed.GetResult(unused) is not null ? unused.Name
            : unusedSections.Where(
                section => _plugins.Settings(parsed, section).Count > 0).Select(s => $"--set {s}").FirstOrDefault();
        if (stray is not null)
        {
            throw new InputException($"{stray} does not apply to {experiment.Name}. Leave it out.");
        }

        PluginCatalog catalog = _plugins.LoadCatalog(parsed);
        return new ExperimentSetup(parsed.GetRequiredValue(_data), catalog)
        {
            Faces = (FaceOptions)catalog.Bind(typeof(FaceOptions), "experiment", _plugins.Settings(parsed, "experiment")),
            Settings = _plugins.Settings(parsed, experiment.UsesFaces ? "trainer" : "tracker"),
            Names = [.. (parsed.GetValue(names) ?? [])
                .SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
                .Distinct(StringComparer.OrdinalIgnoreCase)],
        };
    }
}
