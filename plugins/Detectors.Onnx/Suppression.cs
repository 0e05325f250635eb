using Detectors.Onnx.Formats;

namespace Detectors.Onnx;

/// <summary>Greedy non-maximum suppression within each class.</summary>
internal static class Suppression
{
    // Far above any real scene. It bounds the quadratic search when a model fires everywhere.
    public const int MostDetections = 1000;

    /// <summary>The strongest comes first.</summary>
    public static List<Candidate> KeepStrongest(IEnumerable<Candidate> candidates, float mostOverlap)
    {
        List<Candidate> kept = [];
        foreach (Candidate next in candidates.Where(c => c.Box.IsValid).OrderByDescending(c => c.Score))
        {
            if (kept.Count == MostDetections)
            {
                break;
            }

            if (!kept.Exists(stronger => stronger.Class == next.Class && stronger.Box.IoU(next.Box) > mostOverlap))
            {
                kept.Add(next with { Score = MathF.Min(next.Score, 1) });
            }
        }

        return kept;
    }
}
