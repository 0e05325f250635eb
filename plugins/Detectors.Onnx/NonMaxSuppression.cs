using Detectors.Onnx.Formats;

namespace Detectors.Onnx;

/// <summary>Greedy non-maximum suppression within each class.</summary>
internal static class NonMaxSuppression
{
    // Far above any real scene. It bounds the quadratic search when a model fires everywhere.
    public const int MaxDetections = 1000;

    /// <summary>The strongest comes first.</summary>
    /// <param name="exemptScore">A candidate that scores this much is kept whatever it overlaps.</param>
    public static List<Candidate> Apply(IEnumerable<Candidate> candidates, float maxIoU, float exemptScore = float.MaxValue)
    {
        List<Candidate> kept = [];
        foreach (Candidate next in candidates.Where(c => c.Box.IsValid).OrderByDescending(c => c.Score))
        {
            if (kept.Count == MaxDetections)
            {
                break;
            }

            if (next.Score >= exemptScore
                || !kept.Exists(stronger => stronger.Class == next.Class && stronger.Box.IoU(next.Box) > maxIoU))
            {
                kept.Add(next with { Score = MathF.Min(next.Score, 1) });
            }
        }

        return kept;
    }
}
