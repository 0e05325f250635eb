using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Reports;
using Pipeline.Evaluation.Runs;
using Pipeline.Text;

namespace Pipeline.Evaluation.Experiments;

/// <summary>What each further ADMM iteration buys a tracker, and what it costs.</summary>
internal static class IterationsExperiment
{
    private static readonly int[] Counts = [1, 2, 4, 8, 16, 32, 64];

    public static ExperimentResult Run(ExperimentSetup setup, RunContext context)
    {
        string name = setup.Choose<TrackerFactory>("cflb") is [var only]
            ? only.Name
            : throw new InputException("iterations runs one tracker. Give --tracker one name.");
        NamedTracker[] entrants = [.. Counts.Select(count =>
            new NamedTracker(Plural.Count(count, "iteration"), setup.Configure<TrackerFactory>(name, ("iterations", count))))];
        DataSet data = setup.Videos();
        IReadOnlyList<TargetResult> results = TargetEvaluation.Run(data.Targets, entrants, context);

        var summary = new Table("iterations", Measure.Precision.Key, Measure.Error.Key, Measure.Auc.Key, Measure.Fps.Key);
        foreach ((int count, TargetResult result) in Counts.Zip(results))
        {
            summary.Add(
                Cell.Of(count), Cell.Of(result.Precision, Measure.Precision.Format), Cell.Of(result.Error, Measure.Error.Format),
                Cell.Of(result.Auc, Measure.Auc.Format), Cell.Of(result.Fps, Measure.Fps.Format));
        }

        var board = new Scoreboard(results);
        Report report = new Report(
                "ADMM iterations in tracking",
                $"{name} on {data.Name}: {Plural.Count(data.Targets.Count, "video")}.{setup.SettingsNote}")
            .Heading("Overall")
            .Paragraph("Means over the videos. One video that is lost moves a mean by more than the iterations do, "
                + "so read the tables by video too. Speed counts locating and learning on one thread.")
            .Add(board.Summary())
            .Grid(
                340,
                Against(Measure.Error, result => result.Error),
                Against(Measure.Precision, result => result.Precision),
                Against(Measure.Fps, result => result.Fps))
            .Heading("By video");
        board.AddTables(report, Measure.Precision, Measure.Error);
        return new ExperimentResult(report.Csv("iterations.csv", summary).Csv("scores.csv", board.Everything()), summary);

        Chart Against(Measure measure, Func<TargetResult, double> value) => new(
            measure.Title,
            new("Iterations", Counts[0], Counts[^1], IsLogarithmic: true),
            new(measure.Title, 0, measure.Perfect),
            [new Series(name, 0, [.. Counts.Zip(results, (count, result) => (count + 0.0, value(result)))])])
        {
            Width = 360,
            Height = 260,
            ShowsPoints = true,
            ShowsLegend = false,
        };
    }
}
