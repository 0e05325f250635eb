using System.Text;
using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Video;
using Pipeline.Evaluation.Runs;
using Pipeline.Evaluation.Scores;
using Pipeline.Text;

namespace Bench.Trackers;

/// <summary>One tracker on one video.</summary>
/// <param name="Seconds">The CPU time of all frames but the first, which other programs disturb less than the clock.</param>
internal sealed record TrialResult(TargetScore Score, int Frames, double Seconds);

/// <summary>One way to play a video, plain or disturbed.</summary>
/// <param name="Start">How far into the labelled frames the run begins, from 0 to 1.</param>
/// <param name="Step">The frames from one that is shown to the next.</param>
internal sealed record Trial(string Name, double Start = 0, int Step = 1, float ShiftX = 0, float ShiftY = 0, float Zoom = 1)
{
    public static Trial Plain { get; } = new("as published");

    public TrialResult[] Play(IEnumerable<NamedTracker> trackers, IReadOnlyList<PooledFrame> frames, Func<int, Box?> labels)
    {
        int[] labeled = [.. Enumerable.Range(0, frames.Count).Where(i => labels(i) is not null)];
        List<int> order = [];
        for (int i = labeled[(int)(Start * (labeled.Length - 1))]; i >= labeled[0] && i <= labeled[^1]; i += Step)
        {
            order.Add(i);
        }

        byte[] rows = Encoding.ASCII.GetBytes(string.Join('\n', order.Select(i => labels(i) ?? default)));
        var truth = GroundTruth.From(NumberTable.Parse(rows, Name));
        return [.. trackers.Select(tracker => Play(tracker, [.. order.Select(i => frames[i].Frame)], truth))];
    }

    private TrialResult Play(NamedTracker tracker, Frame[] frames, GroundTruth truth)
    {
        Box first = truth[0]!.Value;
        float x = first.CenterX + ShiftX * first.Width, y = first.CenterY + ShiftY * first.Height;
        using var follower =
            new SingleTargetFileTracker(tracker.Tracker, Box.FromCenter(x, y, first.Width * Zoom, first.Height * Zoom));
        var boxes = new Box[frames.Length];
        TimeSpan spent = default;
        for (int i = 0; i < frames.Length; i++)
        {
            // The copy also brings the frame into the cache, as a camera's is.
            TimeSpan time = (frames[i].Timestamp - frames[0].Timestamp).Duration();
            using var frame = PooledFrame.CopyOf(frames[i] with { Index = i, Timestamp = time });
            TimeSpan before = Environment.CpuUsage.TotalTime;
            boxes[i] = follower.Process(frame)[0].Box;
            spent += i > 0 ? Environment.CpuUsage.TotalTime - before : default;
        }

        return new TrialResult(new TargetScore(truth, boxes), frames.Length - 1, spent.TotalSeconds);
    }
}
