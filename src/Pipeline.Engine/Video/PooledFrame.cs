using Pipeline.Abstractions;
using Pipeline.Engine.Video.Copying;

namespace Pipeline.Engine.Video;

/// <summary>A frame whose pixels go back to their pool when its last holder disposes it. Each holder disposes once.</summary>
internal sealed class PooledFrame : IDisposable
{
    private readonly FramePool? _pool;
    private int _holders = 1;

    internal PooledFrame(FramePool? pool, int length)
    {
        _pool = pool;
        Pixels = GC.AllocateUninitializedArray<byte>(length);
    }

    public Frame Frame { get; set; }

    /// <summary>FFmpeg's CPU time since the frame before (on Linux), plus the time it took to fetch the pixels.</summary>
    public TimeSpan DecodeTime { get; set; }

    /// <summary>The <see cref="TimeProvider"/> timestamp at which the frame was ready to be processed.</summary>
    public long ArrivedAt { get; set; }

    /// <summary>Whether this is the first frame after a restart, a loop, a change of size or a jump in time.</summary>
    public bool FollowsBreak { get; set; }

    /// <summary>Where this frame also went as it was encoded, and its timestamp there. Null without clips.</summary>
    internal (StreamCopy Stream, TimeSpan Stamp)? Copy { get; set; }

    /// <summary>The three planes, one after the other.</summary>
    internal byte[] Pixels { get; }

    /// <summary>A copy that belongs to no pool.</summary>
    public static PooledFrame CopyOf(in Frame frame)
    {
        var copy = new PooledFrame(null, Frame.PackedLength(frame.Width, frame.Height));
        FramePacking.Pack(frame, copy.Pixels, frame.Width, frame.Height);
        copy.Frame = Frame.FromPacked(copy.Pixels, frame.Width, frame.Height, frame.Index, frame.Timestamp) with
        {
            SourceWidth = frame.SourceWidth,
            SourceHeight = frame.SourceHeight,
            ColorMatrix = frame.ColorMatrix,
        };
        return copy;
    }

    /// <summary>Adds a holder, who may be on another thread.</summary>
    public PooledFrame Retain()
    {
        ObjectDisposedException.ThrowIf(Volatile.Read(ref _holders) <= 0, this);
        Interlocked.Increment(ref _holders);
        return this;
    }

    public void Dispose()
    {
        if (Interlocked.Decrement(ref _holders) == 0)
        {
            _pool?.Return(this);
        }
    }

    internal PooledFrame Reuse()
    {
        _holders = 1;
        return this;
    }
}
