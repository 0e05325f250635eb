using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Video;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Scores;
using Pipeline.Text;

namespace Pipeline.Evaluation.Runs;

/// <summary>One tracker on one single-target sequence.</summary>
/// <param name="Boxes">0-based, one for each row of the labels. Rows before the first label are empty.</param>
internal sealed record TargetRun(TargetSequence Sequence, IReadOnlyList<Box> Boxes, Speed Speed)
{
    public TargetScore Score { get; } = new(Sequence.Truth, Boxes);

    /// <summary>A line of <c>x,y,w,h</c> for each row of the labels, in their coordinates.</summary>
    public string ToText() => string.Concat(Boxes.Select(box => $"{(box.IsValid ? Sequence.Truth.ToFile(box) : default)}\n"));
}

/// <summary>One tracker on every sequence. Each sequence weighs the same in a score, and each frame in the speed.</summary>
internal sealed record TargetResult(string Name, IReadOnlyList<TargetRun> Runs)
{
    public double Precision => Runs.Average(run => run.Score.Precision);

    public double Error => Runs.Average(run => run.Score.MeanError);

    public double Auc => Runs.Average(run => run.Score.Auc);

    public double Fps => Speed.Sum(Runs.Select(run => run.Speed)).Fps;
}

/// <summary>One-pass evaluation: a tracker gets the first labelled box, and no other label.</summary>
internal static class TargetEvaluation
{
    /// <param name="warmUp">Off saves about a second for each tracker, where speed is of no interest.</param>
    /// <exception cref="InputException">A video cannot be read, or does not fit its labels.</exception>
    public static IReadOnlyList<TargetResult> Run(
        IReadOnlyList<TargetSequence> sequences, IReadOnlyList<NamedTracker> entrants, RunContext context, bool warmUp = true)
    {
        var replay = new Replay(entrants, warmUp);
        List<TargetRun[]> runs =
            [.. sequences.Select((sequence, i) => Run(sequence, replay, entrants.Count, context.Step(i, sequences.Count)))];
        return [.. entrants.Select((entrant, i) => new TargetResult(entrant.Name, [.. runs.Select(all => all[i])]))];
    }

    private static TargetRun[] Run(TargetSequence sequence, Replay replay, int entrants, RunContext context)
    {
        using VideoReader video = VideoReader.Open(sequence.Video, context.Cancellation);
        GroundTruth truth = sequence.Truth;
        long start = sequence.StartIn(video.ExpectedFrames);
        Box firstBox = truth[truth.FirstLabeled]!.Value;
        Box[][] boxes = [.. Enumerable.Range(0, entrants).Select(_ => new Box[truth.Count])];
        Speed[] speeds;
        long frames;
        try
        {
            (speeds, frames) = replay.Play(
                sequence.Name,
                video,
                start + truth.FirstLabeled,
                start + truth.Count,
                entrant => new SingleTargetFileTracker(entrant.Tracker, firstBox),
                (entrant, frame, tracks) => boxes[entrant][frame - start] = WrittenBox.Of(tracks[0].Box),
                context);
        }
        catch (InputException error) when (error is not SourceException)
        {
            throw new InputException($"{truth.Path}: {error.Message}", error);
        }

        if (frames <= start + truth.LastLabeled)
        {
            throw new InputException(
                $"{truth.Path} has labels for {truth.LastLabeled + 1} frames, but {sequence.Video} gave only "
                + $"{Math.Max(0, frames - start)}. Check that the video is complete and belongs to these labels.");
        }

        if (frames > start + truth.Count && sequence.FirstFrame is null)
        {
            context.Warn($"{truth.Path} has {truth.Count} rows for {frames} frames; they are taken to start at the first. "
                + "If they start later, put \"first,last\" in a file named after the folder, NAME_frames.txt.");
        }

        return [.. boxes.Zip(
            speeds, (own, speed) => new TargetRun(sequence, FillGaps(own, truth.FirstLabeled, firstBox), speed))];
    }

    // A picture that could not be read keeps the box before it.
    private static Box[] FillGaps(Box[] boxes, int firstRow, Box last)
    {
        foreach (ref Box box in boxes.AsSpan(firstRow))
        {
            last = box = box.IsValid ? box : last;
        }

        return boxes;
    }
}
