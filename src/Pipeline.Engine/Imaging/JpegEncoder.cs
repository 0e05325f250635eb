using Pipeline.Abstractions;
using Pipeline.Engine.Imaging.Jpeg;

namespace Pipeline.Engine.Imaging;

/// <summary>What part of a frame a JPEG shows, and how well.</summary>
internal sealed record JpegOptions
{
    /// <summary>The part to show, in the source's pixels. It is cut to the frame; null shows all of it.</summary>
    public Box? Crop { get; init; }

    /// <summary>A larger picture is scaled down until its longer side has this many pixels.</summary>
    public int MaxSide { get; init; } = 960;

    /// <summary>From 1 to 100.</summary>
    public int Quality { get; init; } = 80;

    public IReadOnlyList<Mark> Marks { get; init; } = [];

    /// <summary>Drawn under the marks.</summary>
    public Outline? Outline { get; init; }
}

/// <summary>Encodes snapshots and live pictures, from any thread.</summary>
internal static class JpegEncoder
{
    public static byte[] Encode(in Frame frame, JpegOptions options)
    {
        // A JPEG has no tag for its matrix: it is always BT.601.
        using var canvas = new Canvas(frame, options.Crop, options.MaxSide, ColorMatrix.Bt601);
        if (options.Outline is { } outline)
        {
            Overlay.Draw(canvas, outline, canvas.FromSource(frame.ToSource(frame.Bounds)));
        }

        Overlay.Draw(canvas, options.Marks);
        return JpegWriter.Write(canvas.Frame, Math.Clamp(options.Quality, 1, 100));
    }
}
