using Pipeline.Abstractions;
using Pipeline.Text;

namespace Pipeline.Evaluation.Scores;

/// <summary>One labelled frame: the distance between the centres in pixels, and intersection over union.</summary>
internal readonly record struct FrameScore(int Row, double Error, double Overlap);

/// <summary>How well one target was followed, over its labelled frames (Wu, Lim and Yang 2013, one-pass evaluation).</summary>
internal sealed class TargetScore
{
    public const double PrecisionPixels = 20;

    /// <param name="boxes">0-based; one for each row of <paramref name="truth"/>.</param>
    public TargetScore(GroundTruth truth, IReadOnlyList<Box> boxes)
    {
        List<FrameScore> frames = [];
        for (int row = 0; row < truth.Count; row++)
        {
            if (truth[row] is { } label)
            {
                frames.Add(new FrameScore(row, label.DistanceTo(boxes[row]), Overlaps.Between(label, boxes[row])));
            }
        }

        Frames = frames;
    }

    /// <summary>0, 0.05 and so on to 1.</summary>
    public static IReadOnlyList<double> IoUThresholds { get; } = [.. Enumerable.Range(0, 21).Select(step => step * 0.05)];

    public IReadOnlyList<FrameScore> Frames { get; }

    public double Precision => PrecisionAt(PrecisionPixels);

    public double MeanError => Frames.Average(frame => frame.Error);

    /// <summary>The area under the success curve.</summary>
    public double Auc => IoUThresholds.Average(SuccessAt);

    public double PrecisionAt(double pixels) => (double)Frames.Count(frame => frame.Error <= pixels) / Frames.Count;

    public double SuccessAt(double iou) => (double)Frames.Count(frame => frame.Overlap > iou) / Frames.Count;
}
