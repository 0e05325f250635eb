using System.Collections.Concurrent;
using Pipeline.Engine.Video.Copying;

namespace Video.Tests.Copying;

/// <summary>All that a camera hands over for its clips.</summary>
internal sealed class CollectedFrames : IEncodedFrameSink
{
    public ConcurrentQueue<EncodedFrame> Frames { get; } = [];

    public ConcurrentQueue<string> Problems { get; } = [];

    public void Add(EncodedFrame frame) => Frames.Enqueue(frame);

    public void Fail(string reason) => Problems.Enqueue(reason);

    /// <summary>Makes an MP4 of the frames from one key frame to the last, and says what it shows when.</summary>
    public async Task<List<(DateTimeOffset Time, int Number)>> PlayAsync(string path, int skippedGops = 0)
    {
        EncodedFrame[] all = [.. Frames];
        int[] keys = [.. all.Index().Where(frame => frame.Item.IsKey).Select(frame => frame.Index)];
        DateTimeOffset start = all[keys[skippedGops]].Time;
        EncodedFrame[] kept = [.. all[keys[skippedGops]..keys[^1]].Where(frame => frame.Time >= start)];
        Assert.Null(await Mp4Writer.WriteAsync(
            path, all[0].Codec, [.. kept.Select(frame => frame.Time - start)],
            kept.Select(frame => (ReadOnlyMemory<byte>)frame.Data), CancellationToken.None));
        return [.. SlidingSquare.Play(path).Select(frame => (start.AddSeconds(frame.Seconds), frame.Number))];
    }
}
