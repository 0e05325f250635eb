using System.Text.Json;
using Pipeline.Engine.Batch;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Runs;

namespace Pipeline.Trackers.Tests;

/// <summary>
/// Fails when a change makes one of our trackers worse on real video than <c>accuracy-baseline.json</c> allows.
/// </summary>
public sealed class AccuracyGateTests
{
    private const int Version = 1;

    [Theory]
    [InlineData("paper")]
    [InlineData("otb")]
    [InlineData("wild")]
    public void Accuracy_on_real_video_is_at_least_the_committed_baseline(string set)
    {
        var data = DataSet.Load(RealData.Require(set));
        string path = Path.Combine(Checkout.Root, "tests", "Trackers.Tests", "accuracy-baseline.json");
        Baseline baseline = JsonSerializer.Deserialize<Baseline>(File.ReadAllText(path), JsonSerializerOptions.Web)!;
        Assert.Equal(Version, baseline.Version);
        Dictionary<string, Floor> floors = baseline.Floors[set];
        Assert.NotEmpty(floors);
        NamedTracker[] entrants = [.. floors.Keys.Select(name => new NamedTracker(name, Installed.Configure(name)))];

        var results = TargetEvaluation.Run(data.Targets, entrants, new RunContext(), warmUp: false);

        Assert.All(results, result => Assert.True(
            result.Precision >= floors[result.Name].Precision && result.Auc >= floors[result.Name].Auc,
            $"{result.Name} scores {result.Precision:0.000} / {result.Auc:0.000} on {set}, "
                + $"below {floors[result.Name]}. By video: "
            + string.Join(", ", result.Runs.Select(run => $"{run.Sequence.Name} {run.Score.Precision:0.00}"))));
    }

    private sealed record Floor(double Precision, double Auc);

    private sealed record Baseline(int Version, Dictionary<string, Dictionary<string, Floor>> Floors);
}
