namespace Pipeline.Abstractions;

/// <summary>
/// One upright picture as YUV 4:2:0 planes in video range (luma 16 to 235). The planes are borrowed from
/// a pool and are overwritten after the call that received the frame returns: copy what you keep.
/// </summary>
/// <remarks>
/// Plugins take and give boxes in this frame's pixels. When a camera is processed at a smaller size,
/// the worker converts them to the source's pixels for everything that users see.
/// </remarks>
public readonly struct Frame
{
    /// <summary>Joins three planes; chroma has half the luma's width and height, rounded up.</summary>
    /// <exception cref="ArgumentException">A chroma plane has another size.</exception>
    public Frame(Plane luma, Plane chromaU, Plane chromaV, long index, TimeSpan timestamp)
    {
        var half = ((luma.Width + 1) / 2, (luma.Height + 1) / 2);
        if ((chromaU.Width, chromaU.Height) != half || (chromaV.Width, chromaV.Height) != half)
        {
            throw new ArgumentException("Chroma planes must have half the luma's width and height, rounded up.");
        }

        Luma = luma;
        ChromaU = chromaU;
        ChromaV = chromaV;
        Index = index;
        Timestamp = timestamp;
        SourceWidth = luma.Width;
        SourceHeight = luma.Height;
    }

    /// <summary>Brightness, at full size.</summary>
    public Plane Luma { get; }

    /// <summary>Blue difference; 128 is grey.</summary>
    public Plane ChromaU { get; }

    /// <summary>Red difference; 128 is grey.</summary>
    public Plane ChromaV { get; }

    /// <summary>The frame's place in its video, from 0. Dropped frames leave gaps.</summary>
    public long Index { get; init; }

    /// <summary>The time since the video's first frame. It rises from frame to frame, not always evenly.</summary>
    public TimeSpan Timestamp { get; init; }

    /// <summary>The width of the upright picture before it was resized for processing.</summary>
    public int SourceWidth { get; init; }

    /// <summary>The height of the upright picture before it was resized for processing.</summary>
    public int SourceHeight { get; init; }

    /// <summary>How to turn the planes into red, green and blue. BT.601 unless it is set.</summary>
    public ColorMatrix ColorMatrix { get; init; }

    /// <summary>The width in pixels.</summary>
    public int Width => Luma.Width;

    /// <summary>The height in pixels.</summary>
    public int Height => Luma.Height;

    /// <summary>The box that covers the whole frame.</summary>
    public Box Bounds => new(0, 0, Width, Height);

    /// <summary>The bytes that <see cref="FromPacked"/> needs for a picture of this size.</summary>
    public static int PackedLength(int width, int height) =>
        checked(width * height + 2 * ((width + 1) / 2) * ((height + 1) / 2));

    /// <summary>Wraps three planes that follow each other with no padding: FFmpeg's raw <c>yuv420p</c>.</summary>
    public static Frame FromPacked(ReadOnlyMemory<byte> pixels, int width, int height, long index, TimeSpan timestamp)
    {
        int halfWidth = (width + 1) / 2, halfHeight = (height + 1) / 2;
        int lumaLength = width * height, chromaLength = halfWidth * halfHeight;
        return new Frame(
            new Plane(pixels[..lumaLength], width, height, width),
            new Plane(pixels.Slice(lumaLength, chromaLength), halfWidth, halfHeight, halfWidth),
            new Plane(pixels.Slice(lumaLength + chromaLength, chromaLength), halfWidth, halfHeight, halfWidth),
            index,
            timestamp);
    }

    /// <summary>Converts a box from this frame's pixels to the source's.</summary>
    public Box ToSource(Box box) => box.Scale((float)SourceWidth / Width, (float)SourceHeight / Height);

    /// <summary>Converts a box from the source's pixels to this frame's.</summary>
    public Box FromSource(Box box) => box.Scale((float)Width / SourceWidth, (float)Height / SourceHeight);
}
