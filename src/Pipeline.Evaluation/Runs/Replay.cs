using System.Diagnostics;
using System.Runtime;
using System.Runtime.CompilerServices;
using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Pipeline.Evaluation.Runs;

/// <summary>
/// Shows videos to several trackers, one tracker at a time and a batch of frames at a time. Each video is decoded once,
/// in bounded memory, and FFmpeg rests while a tracker is timed.
/// </summary>
internal sealed class Replay(IReadOnlyList<NamedTracker> entrants, bool warmUp)
{
    private const long BatchBytes = 128 << 20;
    private const int WarmUpFrames = 60;

    // The runtime waits 100 ms before it optimises what is hot, and does so in two rounds.
    private static readonly TimeSpan Settled = TimeSpan.FromMilliseconds(250), LongestWarmUp = TimeSpan.FromSeconds(2);

    private bool _isCold = warmUp;

    /// <summary>Takes the tracks that the entrant with this index reported on a frame.</summary>
    public delegate void Recorder(int entrant, long frameIndex, IReadOnlyList<TrackSnapshot> tracks);

    /// <summary>
    /// Plays the frames from <paramref name="first"/> up to, not including, <paramref name="end"/>, and reads on to the
    /// video's end.
    /// </summary>
    /// <returns>Each entrant's speed, and how many frames the video has.</returns>
    public (Speed[] Speeds, long Frames) Play(
        string name, VideoReader video, long first, long end, Func<NamedTracker, FileTracker> create, Recorder record,
        RunContext context)
    {
        List<FileTracker> trackers = [];
        List<PooledFrame> batch = [];
        long frames = 0;
        try
        {
            trackers.AddRange(entrants.Select(create));
            while (Refill())
            {
                for (int i = 0; i < entrants.Count; i++)
                {
                    string what = $"{name} {entrants[i].Name}";
                    if (_isCold)
                    {
                        context.Progress($"warming up {entrants[i].Name}", 0);
                        WarmUp(() => create(entrants[i]), batch, context.Cancellation);
                    }

                    for (int k = 0; k < batch.Count; k++)
                    {
                        context.Cancellation.ThrowIfCancellationRequested();
                        _ = BringIntoCache(batch[k].Pixels);
                        record(i, batch[k].Frame.Index, trackers[i].Process(batch[k]));
                        double reached = batch[0].Frame.Index + (i * batch.Count + k + 1.0) / entrants.Count;
                        context.Progress(what, reached / Math.Max(frames, video.ExpectedFrames ?? 0));
                    }
                }

                _isCold = false;
            }

            video.Warnings.ToList().ForEach(context.Warn);
            return ([.. trackers.Select(tracker => tracker.Speed)], frames);
        }
        finally
        {
            batch.ForEach(frame => frame.Dispose());
            trackers.ForEach(tracker => tracker.Dispose());
        }

        bool Refill()
        {
            batch.ForEach(frame => frame.Dispose());
            batch.Clear();
            for (long bytes = 0; bytes < BatchBytes && video.Read() is { } next;)
            {
                frames = next.Frame.Index + 1;
                if (frames > first && frames <= end)
                {
                    batch.Add(next);
                    bytes += Frame.PackedLength(next.Frame.Width, next.Frame.Height);
                }
                else
                {
                    next.Dispose();
                }
            }

            return batch.Count > 0;
        }
    }

    // A camera's frame is in the cache when its tracker gets it, having just been copied. Frames of a batch are not,
    // and the first tracker in the list would pay for fetching what all the others then find there.
    // The sum is returned, and the call is not inlined, because the compiler drops reads whose value is not used.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int BringIntoCache(byte[] pixels)
    {
        const int CacheLine = 64;
        int sum = 0;
        for (int i = 0; i < pixels.Length; i += CacheLine)
        {
            sum += pixels[i];
        }

        return sum;
    }

    /// <summary>
    /// Runs throwaway trackers until the JIT compiler has stopped, so that the first video is timed like the others.
    /// </summary>
    private static void WarmUp(Func<FileTracker> create, List<PooledFrame> batch, CancellationToken cancellation)
    {
        long began = Stopwatch.GetTimestamp(), lastCompiled = began, methods = 0;
        while (true)
        {
            using FileTracker tracker = create();
            foreach (PooledFrame frame in batch.Take(WarmUpFrames))
            {
                cancellation.ThrowIfCancellationRequested();
                tracker.Process(frame);
                if (JitInfo.GetCompiledMethodCount() is var count && count != methods)
                {
                    methods = count;
                    lastCompiled = Stopwatch.GetTimestamp();
                }

                if (Stopwatch.GetElapsedTime(lastCompiled) > Settled || Stopwatch.GetElapsedTime(began) > LongestWarmUp)
                {
                    return;
                }
            }
        }
    }
}
