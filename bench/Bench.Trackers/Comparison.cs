using Pipeline.Abstractions;
using Pipeline.Engine.Video;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Runs;
using Pipeline.Text;

namespace Bench.Trackers;

/// <summary>One tracker on one data set. Each video weighs the same in a score, and each frame in the speed.</summary>
internal sealed record SetScore(double Precision, double Auc, double Fps, int Videos);

/// <summary>One tracker's line of the table.</summary>
/// <param name="Bytes">What it allocates on a frame. It is not known for OpenCV's.</param>
internal sealed record TrackerResult(string Name, Dictionary<string, SetScore> Sets, double? Bytes = null);

/// <summary>Accuracy and speed on one thread, ours beside OpenCV's and scored alike.</summary>
internal sealed class Comparison(TrackerSet trackers)
{
    private const string Unseen = "unseen", Wild = "wild", Otb = "otb", Csrt = "OpenCV CSRT";

    private readonly NamedTracker[] _ours = [.. trackers.Networks(), .. trackers.Filters()];

    public void Run(bool withOpenCv, string plot)
    {
        // OpenCV goes first, so that a missing one is reported at once. It is slow, so it skips a set.
        TrackerResult[] peers = withOpenCv ? [Peer("CSRT", Unseen, Otb), Peer("KCF", Unseen), Peer("MOSSE", Unseen)] : [];
        TargetSequence first = TrackerSet.Load(Otb).Targets[0];
        double[] bytes = TrackerSet.WithFrames(first.Video, frames =>
            _ours.Select(tracker => BytesPerFrame(tracker, frames, first.Truth)).ToArray());
        var scores = new[] { Otb, Wild, Unseen }.ToDictionary(set => set, Measure);
        TrackerResult[] all =
        [
            .. _ours.Select((own, i) =>
                new TrackerResult(own.Name, scores.ToDictionary(set => set.Key, set => set.Value[i]), bytes[i])),
            .. peers,
        ];

        PrintTable(all);
        PrintRatios(all.ToDictionary(row => row.Name, row => row.Sets));
        PlotPoint[] points = [.. all.Select(row => new PlotPoint(row.Name, row.Sets[Unseen].Auc, row.Sets[Unseen].Fps))];
        File.WriteAllText(plot, SpeedPlot.ToSvg(points));
        Console.Error.WriteLine($"Wrote {plot}.");
        Console.WriteLine();
        new Robustness(trackers.Named("cflb", "mosse")).Run("paper");
    }

    private static TrackerResult Peer(string name, params string[] sets) =>
        new($"OpenCV {name}", sets.ToDictionary(set => set, set => OpenCvPeer.Run(name, set)));

    private static void PrintTable(TrackerResult[] all)
    {
        Console.WriteLine("| Precision / AUC | unseen | wild | otb | fps on unseen | fps on otb | Bytes a frame |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        foreach (TrackerResult row in all)
        {
            string Score(string set) =>
                row.Sets.TryGetValue(set, out var score) ? $"{score.Precision:0.000} / {score.Auc:0.000}" : "";
            string Fps(string set) => $"{row.Sets.GetValueOrDefault(set)?.Fps:#,0}";
            Console.WriteLine(
                $"| {row.Name} | {Score(Unseen)} | {Score(Wild)} | {Score(Otb)} | {Fps(Unseen)} | {Fps(Otb)} | {row.Bytes:0} |");
        }
    }

    private static void PrintRatios(Dictionary<string, Dictionary<string, SetScore>> all)
    {
        void PrintSpeed(string fast, string slow) => Console.WriteLine($"- {fast}'s fps over {slow}'s: " + string.Join(
            ", ", all[slow].Select(set => $"{all[fast][set.Key].Fps / set.Value.Fps:0.0}x on {set.Key}")));
        double Auc(string name) =>
            new[] { all[name][Wild], all[name][Unseen] }.SelectMany(set => Enumerable.Repeat(set.Auc, set.Videos)).Average();

        Console.WriteLine();
        if (all.ContainsKey(Csrt))
        {
            PrintSpeed("cflb-hog", Csrt);
        }

        if (all.ContainsKey("nanotrack"))
        {
            PrintSpeed("cflb-verified", "nanotrack");
            Console.WriteLine("- AUC on wild and unseen together: "
                + $"cflb-verified {Auc("cflb-verified"):0.000}, nanotrack {Auc("nanotrack"):0.000}");
        }
    }

    /// <summary>This is also the run in which the tracker's code is compiled, before any is timed.</summary>
    private static double BytesPerFrame(NamedTracker named, IReadOnlyList<PooledFrame> frames, GroundTruth truth)
    {
        Trial.Plain.Play([named], frames, i => truth[i]);
        Box box = truth[truth.FirstLabeled]!.Value;
        ITracker tracker = named.Tracker.Factory.Start(named.Tracker.Options, frames[truth.FirstLabeled].Frame, box);
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = truth.FirstLabeled + 1; i < frames.Count; i++)
        {
            box = tracker.Locate(frames[i].Frame, box).Box;
            tracker.Learn(frames[i].Frame, box);
        }

        return (double)(GC.GetAllocatedBytesForCurrentThread() - before) / (frames.Count - truth.FirstLabeled - 1);
    }

    private SetScore[] Measure(string set)
    {
        Console.Error.WriteLine($"Running our trackers on {set}.");
        TrialResult[][] runs = [.. TrackerSet.Load(set).Targets.Select(sequence =>
            TrackerSet.WithFrames(sequence.Video, frames => Trial.Plain.Play(_ours, frames, i => sequence.Truth[i])))];
        return [.. _ours.Select((_, i) => new SetScore(
            runs.Average(run => run[i].Score.Precision),
            runs.Average(run => run[i].Score.Auc),
            runs.Sum(run => run[i].Frames) / runs.Sum(run => run[i].Seconds),
            runs.Length))];
    }
}
