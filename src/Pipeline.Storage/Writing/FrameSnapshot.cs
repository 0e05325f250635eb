using Pipeline.Engine.Imaging;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Pipeline.Storage.Writing;

/// <summary>The whole frame of an event, with its track marked. It holds the frame until it is disposed.</summary>
internal sealed class FrameSnapshot(PooledFrame frame, TrackSnapshot? track = null) : ISnapshotSource
{
    private const int LongerSide = 640;
    private const int Quality = 75;

    private readonly PooledFrame _frame = frame.Retain();

    public int HeldBytes { get; } = frame.Pixels.Length;

    public object Held => _frame;

    public byte[] EncodeJpeg() => JpegEncoder.Encode(_frame.Frame, new JpegOptions
    {
        MaxSide = LongerSide,
        Quality = Quality,
        Marks = track is { } t ? [new Mark(t.Box, t.Id, $"{Mark.NameOf(t.Id)} {t.Class}")] : [],
    });

    public void Dispose() => _frame.Dispose();
}
