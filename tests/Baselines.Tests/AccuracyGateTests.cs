using Pipeline.Engine.Batch;
using Pipeline.Engine.Plugins;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Runs;

namespace Baselines.Tests;

public sealed class AccuracyGateTests
{
    /// <summary>Just under the mean precision of four runs whose first boxes are a pixel apart, and under this run's.</summary>
    private static readonly Dictionary<string, double> Floors = new()
    {
        ["kmosse"] = 0.79,
        ["kcf"] = 0.91,
        ["mil"] = 0.74,
        ["struck"] = 0.92,
        ["oab"] = 0.75,
        ["semiboost"] = 0.50,
        ["frag"] = 0.59,
        ["ivt"] = 0.68,
    };

    [Fact]
    public void Every_baseline_keeps_its_measured_precision()
    {
        var videos = DataSet.Load(RealData.Require("paper"));
        NamedTracker[] entrants =
            [.. Floors.Keys.Select(name => new NamedTracker(new Configured<TrackerFactory>(Offered.Trackers[name])))];
        Assert.All(TargetEvaluation.Run(videos.Targets, entrants, new RunContext(), warmUp: false), result =>
        {
            TestContext.Current.TestOutputHelper?.WriteLine(FormattableString.Invariant($"{result.Name} {result.Precision:F3}"));
            Assert.InRange(result.Precision, Floors[result.Name], 1);
        });
    }
}
