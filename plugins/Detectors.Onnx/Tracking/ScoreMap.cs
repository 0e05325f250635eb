using System.Numerics;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Tracking;

/// <summary>A box that the network proposes, and its probability of being the target.</summary>
/// <param name="Penalty">1 for the expected size and shape, and less for others.</param>
internal readonly record struct Proposal(Box Box, float Score, float Penalty = 1);

/// <summary>The network's answer to one search: a proposal for each point of a grid.</summary>
internal sealed class ScoreMap
{
    public const int Side = 15, Points = Side * Side;

    /// <summary>Between two points, in the network's pixels.</summary>
    private const int Stride = 16;

    /// <summary>The published weights of a change of size or shape, and of the distance from the middle.</summary>
    private const float ShapePenalty = 0.138f, WindowShare = 0.455f;

    private readonly Proposal[] _proposals = new Proposal[Points];

    /// <param name="logits">A plane for the background, then one for the target.</param>
    /// <param name="distances">Planes of the distances from each point to the left, top, right and bottom edge.</param>
    /// <param name="region">What was searched, in the frame's pixels.</param>
    public void Read(ReadOnlySpan<float> logits, ReadOnlySpan<float> distances, Box region)
    {
        float scale = region.Width / NanoTrackModel.SearchSide;
        for (int i = 0; i < Points; i++)
        {
            float left = distances[i], top = distances[Points + i];
            var box = new Box(
                region.CenterX + scale * (Stride * (i % Side - Side / 2) - left),
                region.CenterY + scale * (Stride * (i / Side - Side / 2) - top),
                scale * (left + distances[2 * Points + i]),
                scale * (top + distances[3 * Points + i]));
            float score = 1 / (1 + MathF.Exp(logits[i] - logits[Points + i]));
            _proposals[i] = box.IsValid && score > 0 ? new Proposal(box, score) : default;
        }
    }

    /// <summary>The likeliest proposal, preferring those near the middle and shaped as <paramref name="expected"/>.</summary>
    public Proposal Best(Box expected)
    {
        var best = new Proposal(expected, 0);
        float highest = 0;
        for (int i = 0; i < Points; i++)
        {
            if (_proposals[i] is { Score: > 0 } proposal)
            {
                float penalty = PenaltyOf(proposal.Box, expected);
                float rank = float.Lerp(proposal.Score * penalty, Hann(i % Side) * Hann(i / Side), WindowShare);
                if (rank > highest)
                {
                    highest = rank;
                    best = proposal with { Penalty = penalty };
                }
            }
        }

        return best;
    }

    /// <summary>
    /// The mean of the proposals that overlap <paramref name="box"/>, with the highest of their scores. The surest and the
    /// closest count most. The score is 0 if there are none.
    /// </summary>
    public Proposal Near(Box box, float minIoU)
    {
        Vector4 sum = default;
        float total = 0, highest = 0;
        foreach (var (proposed, score, _) in _proposals)
        {
            if (proposed.IoU(box) is var iou && iou >= minIoU)
            {
                float weight = MathF.Pow(score, 8) * iou * iou;
                sum += weight * new Vector4(proposed.X, proposed.Y, proposed.Width, proposed.Height);
                total += weight;
                highest = MathF.Max(highest, score);
            }
        }

        sum /= total;
        return total > 1e-20f ? new Proposal(new Box(sum.X, sum.Y, sum.Z, sum.W), highest) : new Proposal(box, 0);
    }

    private static float Hann(int point) => 0.5f - 0.5f * float.CosPi(2f * point / (Side - 1));

    private static float PenaltyOf(Box box, Box expected)
    {
        static float Change(float ratio) => MathF.Max(ratio, 1 / ratio);
        float size = Change(SquareCrop.ContextSide(box) / SquareCrop.ContextSide(expected));
        float aspect = Change(box.Width / box.Height / (expected.Width / expected.Height));
        return MathF.Exp(-ShapePenalty * (size * aspect - 1));
    }
}
