using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Reports;
using Pipeline.Evaluation.Runs;

namespace Pipeline.Evaluation.Experiments;

/// <summary>The paper's table of trackers and videos, with its printed figures beside ours.</summary>
internal static class TrackingExperiment
{
    /// <summary>It reads no pixels, so it has nothing to go on without a detector.</summary>
    private const string MotionOnlyTracker = "kalman";

    public static ExperimentResult Run(ExperimentSetup setup, RunContext context)
    {
        string[] installed = [.. setup.Catalog.All<TrackerFactory>()
            .Where(factory => factory.Name != MotionOnlyTracker && !NeedsModel(factory))
            .Select(factory => factory.Name)];
        NamedTracker[] entrants = [.. setup.Choose<TrackerFactory>([.. PaperTable.Trackers.Intersect(installed).Union(installed)])
            .Select(tracker => new NamedTracker(tracker))];
        DataSet data = setup.Videos();
        IReadOnlyList<TargetResult> results = TargetEvaluation.Run(data.Targets, entrants, context);

        string[] missing = PaperTable.MissingFrom(data.Targets.Select(sequence => sequence.Name));
        Chart[] curves = [.. data.Targets.Select((_, i) => PrecisionChart(results, i))];
        Report report = TargetReport.Create(data.Name, results, PaperTable.Figures)
            .Heading("Precision on each video")
            .Add(new Legend(curves[0].Series))
            .Grid(340, curves)
            .Heading("About the paper's figures")
            .Paragraph("They are matched to videos by name. A mean marked \"paper\" is over the videos here "
                + "for which it prints a figure, and its frame rates are from its authors' machine."
                + (missing.Length > 0 ? $" Of its ten videos, these are missing here: {string.Join(", ", missing)}." : "")
                + setup.SettingsNote);
        return new ExperimentResult(report, new Scoreboard(results) { Published = PaperTable.Figures }.Everything());
    }

    /// <summary>Such a tracker runs only when it is named, as its model may not have been fetched.</summary>
    private static bool NeedsModel(TrackerFactory factory) =>
        factory.OptionsType.GetProperties().Any(option => option.IsDefined(typeof(ModelPathAttribute), inherit: true));

    private static Chart PrecisionChart(IReadOnlyList<TargetResult> results, int video) => new(
        results[0].Runs[video].Sequence.Name,
        new("Threshold (px)", 0, 50),
        new("Precision", 0, 1),
        [.. results.Select((result, i) => new Series(
            result.Name,
            i,
            [.. Enumerable.Range(0, 51).Select(pixels => (pixels + 0.0, result.Runs[video].Score.PrecisionAt(pixels)))]))])
    {
        Width = 360,
        Height = 220,
        ShowsLegend = false,
    };
}
