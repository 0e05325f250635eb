using Pipeline.Abstractions;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Imaging;

/// <summary>The frame of an event, with its track and its zone or line. It holds the frame until it is disposed.</summary>
internal sealed class EventPicture(PooledFrame frame, TrackSnapshot? track = null, Outline? outline = null) : IDisposable
{
    /// <summary>The crop's side over the box's longer one.</summary>
    public const float Surroundings = 1.4f;

    private const int LongerSide = 640;
    private const int CropSide = 320;
    private const int Quality = 75;

    // A crop of a far object would be a few blurred pixels, with nothing to show where it is.
    private const float SmallestCrop = 96;

    private byte[]? _whole;
    private byte[]? _crop;

    /// <summary>Null once the pictures are encoded.</summary>
    public PooledFrame? Frame { get; private set; } = frame.Retain();

    public int HeldBytes => Frame?.Pixels.Length ?? (_whole?.Length ?? 0) + (_crop?.Length ?? 0);

    public byte[] EncodeWhole() => _whole ?? JpegEncoder.Encode(Frame!.Frame, new JpegOptions
    {
        MaxSide = LongerSide,
        Quality = Quality,
        Marks = track is { } t ? [new Mark(t.Box, t.Id, $"{Mark.NameOf(t.Id)} {t.Class}")] : [],
        Outline = outline,
    });

    /// <summary>The track with a little of its surroundings, unmarked. Null without a track.</summary>
    public byte[]? EncodeCrop() => Frame is { } held && track is { } t
        ? JpegEncoder.Encode(held.Frame, new() { Crop = SquareAround(t.Box, held.Frame), MaxSide = CropSide, Quality = Quality })
        : _crop;

    /// <summary>Encodes both pictures now, and lets go of the frame.</summary>
    public void Compact()
    {
        _whole = EncodeWhole();
        _crop = EncodeCrop();
        Dispose();
    }

    public void Dispose()
    {
        Frame?.Dispose();
        Frame = null;
    }

    // At the border the square moves inwards, so that all crops have one shape.
    private static Box SquareAround(Box box, in Frame frame)
    {
        float side = MathF.Max(SmallestCrop * frame.SourceWidth / frame.Width, Surroundings * MathF.Max(box.Width, box.Height));
        float width = MathF.Min(side, frame.SourceWidth), height = MathF.Min(side, frame.SourceHeight);
        return new Box(
            Math.Clamp(box.CenterX - width / 2, 0, frame.SourceWidth - width),
            Math.Clamp(box.CenterY - height / 2, 0, frame.SourceHeight - height), width, height);
    }
}
