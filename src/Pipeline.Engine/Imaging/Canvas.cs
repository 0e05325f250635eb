using System.Buffers;
using System.Drawing;
using Pipeline.Abstractions;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Imaging;

/// <summary>A pooled copy of a frame, or of a part of it, that can be drawn on. Drawing stays in YUV.</summary>
internal sealed class Canvas : IDisposable
{
    private readonly Box _shown;
    private readonly ColorConversion _fromBt601;
    private byte[] _pixels;

    /// <param name="frame">What to copy.</param>
    /// <param name="crop">The part to keep, in the source's pixels. One that misses the frame keeps all of it.</param>
    /// <param name="maxSide">A larger picture is scaled down to this. A smaller one is never scaled up.</param>
    /// <param name="matrix">The colour matrix to convert to. Null keeps the frame's.</param>
    public Canvas(in Frame frame, Box? crop = null, int maxSide = int.MaxValue, ColorMatrix? matrix = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(maxSide);
        Rectangle part = PartOf(frame, crop);
        double scale = Math.Min(1, (double)maxSide / Math.Max(part.Width, part.Height));
        int width = Math.Max(1, (int)Math.Round(part.Width * scale)), height = Math.Max(1, (int)Math.Round(part.Height * scale));
        _pixels = ArrayPool<byte>.Shared.Rent(Frame.PackedLength(width, height));
        _shown = frame.ToSource(new Box(part.X, part.Y, part.Width, part.Height));
        Frame = Frame.FromPacked(_pixels, width, height, frame.Index, frame.Timestamp) with
        {
            ColorMatrix = matrix ?? frame.ColorMatrix,
        };
        _fromBt601 = new ColorConversion(ColorMatrix.Bt601, Frame.ColorMatrix);

        var half = new Rectangle(part.X / 2, part.Y / 2, (part.Width + 1) / 2, (part.Height + 1) / 2);
        PlaneShrinker.Shrink(frame.Luma, part, _pixels, width, height);
        PlaneShrinker.Shrink(frame.ChromaU, half, Chroma(0), Frame.ChromaU.Width, Frame.ChromaU.Height);
        PlaneShrinker.Shrink(frame.ChromaV, half, Chroma(1), Frame.ChromaV.Width, Frame.ChromaV.Height);
        ColorConversion.Apply(_pixels, width, height, frame.ColorMatrix, Frame.ColorMatrix);
    }

    /// <summary>The picture as drawn so far, valid until the canvas is disposed.</summary>
    public Frame Frame { get; }

    /// <summary>Converts a box from the source's pixels to the canvas's.</summary>
    public Box FromSource(Box box) =>
        (box with { X = box.X - _shown.X, Y = box.Y - _shown.Y }).Scale(Frame.Width / _shown.Width, Frame.Height / _shown.Height);

    /// <summary>Paints the part of <paramref name="area"/> that lies on the canvas.</summary>
    public void Fill(Rectangle area, Color color)
    {
        var (y, u, v) = _fromBt601.Apply(color.Y, color.U, color.V);
        area = FillLuma(area, y);
        if (!area.IsEmpty)
        {
            var half = Rectangle.FromLTRB(area.Left / 2, area.Top / 2, (area.Right + 1) / 2, (area.Bottom + 1) / 2);
            Fill(Chroma(0), Frame.ChromaU.Width, half, u);
            Fill(Chroma(1), Frame.ChromaV.Width, half, v);
        }
    }

    /// <summary>Changes brightness alone, which keeps one-pixel strokes sharp. Returns what was painted.</summary>
    public Rectangle FillLuma(Rectangle area, byte level)
    {
        area.Intersect(new Rectangle(0, 0, Frame.Width, Frame.Height));
        Fill(_pixels, Frame.Width, area, level);
        return area.Width > 0 && area.Height > 0 ? area : Rectangle.Empty;
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _pixels, []) is { Length: > 0 } pixels)
        {
            ArrayPool<byte>.Shared.Return(pixels);
        }
    }

    private static Rectangle PartOf(in Frame frame, Box? crop)
    {
        Box inside = crop is { IsValid: true } box ? frame.FromSource(box).Intersect(frame.Bounds) : default;
        inside = inside.IsValid ? inside : frame.Bounds;

        // An even corner keeps chroma in step with luma.
        int left = (int)inside.X & ~1, top = (int)inside.Y & ~1;
        int right = Math.Clamp((int)MathF.Ceiling(inside.Right), left + 1, frame.Width);
        return Rectangle.FromLTRB(left, top, right, Math.Clamp((int)MathF.Ceiling(inside.Bottom), top + 1, frame.Height));
    }

    private static void Fill(Span<byte> plane, int stride, Rectangle area, byte value)
    {
        for (int y = area.Top; y < area.Bottom; y++)
        {
            plane.Slice(y * stride + area.Left, area.Width).Fill(value);
        }
    }

    private Span<byte> Chroma(int plane)
    {
        int length = Frame.ChromaU.Width * Frame.ChromaU.Height;
        return _pixels.AsSpan(Frame.Width * Frame.Height + plane * length, length);
    }
}
