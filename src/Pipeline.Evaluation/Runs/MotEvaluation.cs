using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Scores;
using Pipeline.Text;

namespace Pipeline.Evaluation.Runs;

/// <summary>One tracker on one MOTChallenge sequence.</summary>
internal sealed record MotRun(MotSequence Sequence, IReadOnlyList<MotRow> Rows, Speed Speed)
{
    public MotScore Score { get; } = MotScore.Of(Sequence.Truth, Rows, Sequence.Unscored);

    public string ToText() => string.Concat(Rows.Select(row => $"{row}\n"));
}

/// <summary>One tracker on every sequence. Each sequence weighs the same in a score, and each frame in the speed.</summary>
internal sealed record MotResult(string Name, IReadOnlyList<MotRun> Runs)
{
    public MotScore Score => MotScore.Combine([.. Runs.Select(run => run.Score)]);

    public Speed Speed => Speed.Sum(Runs.Select(run => run.Speed));
}

/// <summary>Runs a detector and each tracker over whole videos, as <c>analyze</c> does, and scores the rows.</summary>
internal static class MotEvaluation
{
    /// <param name="detection">The detector for a sequence. It is asked for all of them before the first is played.</param>
    /// <param name="warmUp">Off saves about a second for each tracker, where speed is of no interest.</param>
    /// <exception cref="InputException">A video cannot be read, or does not fit its labels.</exception>
    public static IReadOnlyList<MotResult> Run(
        IReadOnlyList<MotSequence> sequences,
        IReadOnlyList<NamedTracker> entrants,
        Func<MotSequence, DetectionSettings> detection,
        TrackingOptions tracking,
        RunContext context,
        bool warmUp = true)
    {
        var replay = new Replay(entrants, warmUp);
        DetectionSettings[] detectors = [.. sequences.Select(detection)];
        List<MotRun[]> runs =
            [.. sequences.Select((sequence, i) => RunOne(sequence, detectors[i], context.Step(i, sequences.Count)))];
        return [.. entrants.Select((entrant, i) => new MotResult(entrant.Name, [.. runs.Select(all => all[i])]))];

        MotRun[] RunOne(MotSequence sequence, DetectionSettings detector, RunContext step)
        {
            using VideoReader video = VideoReader.Open(sequence.Video, step.Cancellation);
            List<MotRow>[] rows = [.. entrants.Select(_ => new List<MotRow>())];
            (Speed[] speeds, long frames) = replay.Play(
                sequence.Name,
                video,
                0,
                long.MaxValue,
                entrant =>
                    new MultiObjectFileTracker(
                        new SceneSettings { Tracker = entrant.Tracker, Detection = detector, Tracking = tracking }),
                (entrant, frame, tracks) =>
                    rows[entrant].AddRange(
                        tracks.Select(t => MultiObjectFileTracker.RowOf(frame, t with { Box = WrittenBox.Of(t.Box) }))),
                step);

            long labeled = sequence.Truth.Max(row => row.FrameIndex) + 1;
            return frames >= labeled
                ? [.. rows.Zip(speeds, (own, speed) => new MotRun(sequence, own, speed))]
                : throw new InputException(
                    $"{sequence.TruthPath} has labels up to frame {labeled}, but {sequence.Video} gave only {frames}. "
                    + "Check that the video is complete and belongs to these labels.");
        }
    }
}
