using Pipeline.Abstractions;

namespace Pipeline.Engine.Detectors;

/// <summary>A part of a frame that the model is to see, in the frame's pixels.</summary>
/// <param name="Scale">The model's pixels for each of the frame's.</param>
internal readonly record struct DetectionRegion(Box Box, float Scale)
{
    // A model draws the box of a cut-off object up to about this many of its pixels from the cut.
    private const float CutMargin = 3;

    /// <summary>Whether <paramref name="box"/> lies inside, clear of each side at which the region cuts the frame.</summary>
    public bool Contains(Box box, Box frame)
    {
        float margin = CutMargin / Scale;
        return (Box.X <= 0 || box.X >= Box.X + margin)
            && (Box.Y <= 0 || box.Y >= Box.Y + margin)
            && (Box.Right >= frame.Right || box.Right <= Box.Right - margin)
            && (Box.Bottom >= frame.Bottom || box.Bottom <= Box.Bottom - margin);
    }
}
