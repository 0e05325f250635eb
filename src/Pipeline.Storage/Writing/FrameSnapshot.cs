using Pipeline.Engine.Imaging;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Pipeline.Storage.Writing;

/// <summary>Hands an event's picture to the journal, which disposes it.</summary>
internal sealed class FrameSnapshot(EventPicture picture) : ISnapshotSource
{
    public FrameSnapshot(PooledFrame frame, TrackSnapshot? track = null)
        : this(new EventPicture(frame, track))
    {
    }

    public int HeldBytes { get; } = picture.HeldBytes;

    public object Held { get; } = (object?)picture.Frame ?? picture;

    public byte[] EncodeJpeg() => picture.EncodeWhole();

    public byte[]? EncodeCrop() => picture.EncodeCrop();

    public void Dispose() => picture.Dispose();
}
