using System.Collections.Concurrent;
using Pipeline.Engine.Video;

namespace Video.Tests;

/// <summary>A feed with a record of all that it reports.</summary>
internal sealed class WatchedFeed : IFeedObserver, IDisposable
{
    private readonly bool _throws;
    private readonly ListLogger _log = new();
    private int _drops;
    private int _restarts;

    public WatchedFeed(VideoSource source, TimeProvider? time = null, bool throws = false)
    {
        _throws = throws;
        Feed = new CameraFeed(source, this, _log, time ?? TimeProvider.System);
    }

    public CameraFeed Feed { get; }

    /// <summary>Why the feed was down, read before each restart and while a test waits for a reason.</summary>
    public ConcurrentDictionary<string, bool> Reasons { get; } = [];

    public ConcurrentQueue<string> Lines => _log.Lines;

    /// <summary>Copies of the frames taken so far.</summary>
    public List<PooledFrame> Taken { get; } = [];

    public int Drops => Volatile.Read(ref _drops);

    public int Restarts => Volatile.Read(ref _restarts);

    /// <summary>Takes frames until the condition holds.</summary>
    public Task TakeUntil(Func<bool> condition) => Task.Factory.StartNew(
        () =>
        {
            for (long deadline = Environment.TickCount64 + 60_000; !condition();)
            {
                Assert.True(Environment.TickCount64 < deadline, $"Took {Taken.Count} frames.\n{string.Join('\n', Reasons.Keys)}");
                using PooledFrame? frame = Feed.Take(TimeSpan.FromMilliseconds(20));
                if (frame is not null)
                {
                    Taken.Add(PooledFrame.CopyOf(frame.Frame));
                    (Taken[^1].FollowsBreak, Taken[^1].ArrivedAt) = (frame.FollowsBreak, frame.ArrivedAt);
                }
            }
        },
        TaskCreationOptions.LongRunning);

    public Task Take(int frames)
    {
        int total = Taken.Count + frames;
        return TakeUntil(() => Taken.Count >= total);
    }

    /// <summary>Takes frames until the feed has been down for this reason.</summary>
    public Task GoesDown(string reason) => TakeUntil(() =>
    {
        NoteReason();
        return Reasons.Keys.Any(noted => noted.Contains(reason, StringComparison.Ordinal));
    });

    public async Task ComesUp()
    {
        await TakeUntil(() => Feed.Health.IsUp);
        await Take(5);
    }

    public void FrameDropped() => Interlocked.Increment(ref _drops);

    public void Restarted()
    {
        NoteReason();
        Interlocked.Increment(ref _restarts);
        if (_throws)
        {
            throw new InvalidOperationException();
        }
    }

    public void Dispose() => Feed.Dispose();

    // The feed's thread can restart before the constructor has returned.
    private void NoteReason()
    {
        if (Feed?.Health is { State: FeedState.Down, Reason: { } reason })
        {
            Reasons[reason] = true;
        }
    }
}
