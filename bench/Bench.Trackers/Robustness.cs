using System.Text;
using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Video;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Scores;
using Pipeline.Text;

namespace Bench.Trackers;

/// <summary>Mean accuracy over disturbed runs. One run of one video flips on small changes; these means do not.</summary>
internal static class Robustness
{
    private const int ShortestTrack = 30;

    private static readonly Trial[] Trials =
    [
        new("as published"),
        new("first box shifted by 10%", ShiftX: 0.1f), new("first box shifted by 10%", ShiftY: -0.1f),
        new("first box 10% off in size", Zoom: 1.1f), new("first box 10% off in size", Zoom: 0.9f),
        new("later start", Start: 0.25), new("later start", Start: 0.5),
        new("reversed", Start: 1, Step: -1),
        new("every second frame dropped", Step: 2),
        new("three of four frames dropped", Step: 4),
    ];

    public static void Run(TrackerSet trackers)
    {
        Console.WriteLine($"| Precision / AUC | {string.Join(" | ", trackers.Entrants.Select(entrant => entrant.Name))} |");
        Console.WriteLine($"|---|{string.Concat(trackers.Entrants.Select(_ => "--:|"))}");
        foreach (string set in new[] { "otb", "paper" })
        {
            var outcomes = TrackerSet.Load(set).Targets
                .SelectMany(sequence => TrackerSet.WithFrames(sequence.Video, frames => Trials
                    .Select(trial => (trial.Name, Scores: Play(trackers, frames, i => sequence.Truth[i], trial))).ToArray()))
                .ToList();
            foreach (var kind in outcomes.GroupBy(outcome => outcome.Name, outcome => outcome.Scores))
            {
                PrintMeans($"{set}, {kind.Key}", [.. kind]);
            }

            PrintMeans($"**{set}, all runs**", [.. outcomes.Select(outcome => outcome.Scores)]);
        }

        TargetScore[][] people = [.. TrackerSet.Load("mot").Scenes
            .SelectMany(scene => TrackerSet.WithFrames(scene.Video, frames =>
                WholePeople(scene, frames[0].Frame.Bounds)
                    .Select(person => Play(trackers, frames, person.GetValueOrDefault, Trials[0])).ToArray()))];
        PrintMeans($"**mot, {people.Length} people, one at a time**", people);
    }

    /// <summary>Each person's labels, from the first frame that has all of them in the picture.</summary>
    private static IEnumerable<Dictionary<int, Box?>> WholePeople(MotSequence scene, Box picture) => scene.Truth
        .Where(row => row.Score != 0)
        .GroupBy(row => row.Id)
        .Select(rows => rows.OrderBy(row => row.FrameIndex)
            .SkipWhile(row => row.Box.Intersect(picture).Area < 0.99f * row.Box.Area)
            .ToDictionary(row => (int)row.FrameIndex, row => (Box?)row.Box))
        .Where(person => person.Count >= ShortestTrack);

    private static TargetScore[] Play(TrackerSet trackers, IReadOnlyList<PooledFrame> frames, Func<int, Box?> labels, Trial trial)
    {
        int[] labeled = [.. Enumerable.Range(0, frames.Count).Where(i => labels(i) is not null)];
        List<int> order = [];
        for (int i = labeled[(int)(trial.Start * (labeled.Length - 1))]; i >= labeled[0] && i <= labeled[^1]; i += trial.Step)
        {
            order.Add(i);
        }

        byte[] rows = Encoding.ASCII.GetBytes(string.Join('\n', order.Select(i => labels(i) ?? default)));
        var truth = GroundTruth.From(NumberTable.Parse(rows, trial.Name));
        TimeSpan interval = (frames[^1].Frame.Timestamp - frames[0].Frame.Timestamp) / (frames.Count - 1) * Math.Abs(trial.Step);
        return [.. trackers.Entrants.Select(entrant =>
        {
            using var tracker = new SingleTargetFileTracker(entrant.Tracker, trial.Disturb(truth[0]!.Value));
            return new TargetScore(truth, [.. order.Select((source, k) =>
            {
                using var frame = PooledFrame.CopyOf(frames[source].Frame with { Index = k, Timestamp = interval * k });
                return tracker.Process(frame)[0].Box;
            })]);
        })];
    }

    private static void PrintMeans(string name, TargetScore[][] runs)
    {
        string Means(int entrant) =>
            $"{runs.Average(run => run[entrant].Precision):0.000} / {runs.Average(run => run[entrant].Auc):0.000}";
        Console.WriteLine($"| {name} | {string.Join(" | ", Enumerable.Range(0, runs[0].Length).Select(Means))} |");
    }

    /// <param name="Start">How far into the labelled frames the run begins, from 0 to 1.</param>
    /// <param name="Step">The frames from one that is shown to the next.</param>
    private sealed record Trial(string Name, double Start = 0, int Step = 1, float ShiftX = 0, float ShiftY = 0, float Zoom = 1)
    {
        public Box Disturb(Box box) => Box.FromCenter(
            box.CenterX + ShiftX * box.Width, box.CenterY + ShiftY * box.Height, box.Width * Zoom, box.Height * Zoom);
    }
}
