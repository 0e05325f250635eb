using Pipeline.Abstractions;

namespace Detectors.Onnx.Tracking;

/// <summary>Runs the network on every frame. It compares with the first picture of the target, and never learns.</summary>
internal sealed class NanoTracker(NanoTrackModel model, float[] template, NanoTrackOptions options) : ITracker
{
    /// <summary>The published share of a change of size that is taken at once, for a certain match.</summary>
    private const float SizeRate = 0.348f;

    /// <summary>In pixels: no side is shrunk below this.</summary>
    private const float SmallestSide = 6;

    private readonly ScoreMap _map = new();

    /// <summary>
    /// A box with the centre of <paramref name="to"/>, and sides part of the way there, within the frame's limits.
    /// </summary>
    public static Box Approach(in Frame frame, Box from, Box to, float sizeShare)
    {
        float Side(float old, float next, int limit) =>
            Math.Clamp(float.Lerp(old, next, sizeShare), MathF.Min(old, SmallestSide), MathF.Max(old, limit));
        return Box.FromCenter(
            Math.Clamp(to.CenterX, 0, frame.Width),
            Math.Clamp(to.CenterY, 0, frame.Height),
            Side(from.Width, to.Width, frame.Width),
            Side(from.Height, to.Height, frame.Height));
    }

    public Sighting Locate(in Frame frame, Box predicted)
    {
        model.Search(frame, predicted, template, _map);
        Proposal best = _map.Best(predicted);
        SightingStatus status = best.Score < options.LostBelow ? SightingStatus.Lost
            : best.Score < options.UncertainBelow ? SightingStatus.Uncertain
            : SightingStatus.Found;
        return new Sighting(Approach(frame, predicted, best.Box, SizeRate * best.Score * best.Penalty), best.Score, status);
    }

    public void Learn(in Frame frame, Box box)
    {
    }
}
