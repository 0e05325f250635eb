using Pipeline.Abstractions;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Runs;

namespace Bench.Trackers;

/// <summary>Mean accuracy over disturbed runs. One run of one video flips on small changes; these means do not.</summary>
internal sealed class Robustness(IReadOnlyList<NamedTracker> trackers)
{
    private const int ShortestTrack = 30;

    private static readonly Trial[] Trials =
    [
        Trial.Plain,
        new("first box shifted by 10%", ShiftX: 0.1f), new("first box shifted by 10%", ShiftY: -0.1f),
        new("first box 10% off in size", Zoom: 1.1f), new("first box 10% off in size", Zoom: 0.9f),
        new("later start", Start: 0.25), new("later start", Start: 0.5),
        new("reversed", Start: 1, Step: -1),
        new("every second frame dropped", Step: 2),
        new("three of four frames dropped", Step: 4),
    ];

    /// <param name="sets">Data sets of single targets, or of many objects, which are then followed one at a time.</param>
    public void Run(params string[] sets)
    {
        PrintRow("Precision / AUC", i => trackers[i].Name);
        Console.WriteLine($"|---|{string.Concat(trackers.Select(_ => "--:|"))}");
        foreach (string set in sets)
        {
            DataSet data = TrackerSet.Load(set);
            if (data.Targets.Count > 0)
            {
                PrintTargets(set, data);
            }
            else
            {
                TrialResult[][] people = [.. data.Scenes.SelectMany(scene => TrackerSet.WithFrames(scene.Video, frames =>
                    WholePeople(scene, frames[0].Frame.Bounds)
                        .Select(person => Trial.Plain.Play(trackers, frames, person.GetValueOrDefault)).ToArray()))];
                PrintMeans($"**{set}, {people.Length} people, one at a time**", people);
            }
        }
    }

    /// <summary>Each person's labels, from the first frame that has all of them in the picture.</summary>
    private static IEnumerable<Dictionary<int, Box?>> WholePeople(MotSequence scene, Box picture) => scene.Truth
        .Where(row => row.Score != 0)
        .GroupBy(row => row.Id)
        .Select(rows => rows.OrderBy(row => row.FrameIndex)
            .SkipWhile(row => row.Box.Intersect(picture).Area < 0.99f * row.Box.Area)
            .ToDictionary(row => (int)row.FrameIndex, row => (Box?)row.Box))
        .Where(person => person.Count >= ShortestTrack);

    private static double StandardDeviation(double[] values) =>
        Math.Sqrt(values.Sum(value => Math.Pow(value - values.Average(), 2)) / (values.Length - 1));

    private void PrintTargets(string set, DataSet data)
    {
        var runs = data.Targets
            .SelectMany(sequence => TrackerSet.WithFrames(sequence.Video, frames => Trials
                .Select(trial => (Trial: trial, Results: trial.Play(trackers, frames, i => sequence.Truth[i]))).ToArray()))
            .ToList();
        foreach (var kind in runs.GroupBy(run => run.Trial.Name, run => run.Results))
        {
            PrintMeans($"{set}, {kind.Key}", [.. kind]);
        }

        PrintMeans($"**{set}, all runs**", [.. runs.Select(run => run.Results)]);
        var byTrial = runs.GroupBy(run => run.Trial, run => run.Results).ToList();
        PrintRow($"{set}, standard deviation of the {Trials.Length} precisions", i =>
            $"{StandardDeviation([.. byTrial.Select(trial => trial.Average(results => results[i].Score.Precision))]):0.000}");
    }

    private void PrintMeans(string name, TrialResult[][] runs) => PrintRow(
        name, i => $"{runs.Average(run => run[i].Score.Precision):0.000} / {runs.Average(run => run[i].Score.Auc):0.000}");

    private void PrintRow(string name, Func<int, string> cell) =>
        Console.WriteLine($"| {name} | {string.Join(" | ", Enumerable.Range(0, trackers.Count).Select(cell))} |");
}
