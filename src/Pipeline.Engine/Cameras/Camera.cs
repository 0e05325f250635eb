using Pipeline.Abstractions;
using Pipeline.Engine.Motion;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;
using Pipeline.Engine.Video.Copying;

namespace Pipeline.Engine.Cameras;

/// <summary>
/// One running camera: its decoder, its tracking thread, and the watchdog over that thread. Any thread may call it.
/// </summary>
internal sealed class Camera : IFeedObserver, IDisposable
{
    /// <summary>Each hung thread keeps its stack and a frame for as long as it hangs.</summary>
    public const int MaxHungThreads = 3;

    private static readonly TimeSpan WatchInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan StopWait = TimeSpan.FromSeconds(2);

    private readonly Lock _gate = new();
    private readonly CameraContext _context;
    private readonly CameraFeed _feed;
    private readonly MainStream? _mainStream;
    private readonly CameraOutput _output;
    private readonly ITimer _watchdog;
    private readonly List<(TrackingLoop Loop, SceneSettings Scene)> _hung = [];
    private volatile CameraSettings _settings;
    private CancellationTokenSource _giveUp = new();
    private TrackingLoop _loop;
    private (long Turns, int Seconds) _still;
    private bool _disposed;

    /// <param name="clips">Gets the video that <see cref="CameraSettings.Clips"/> names, as it was encoded.</param>
    public Camera(CameraSettings settings, CameraContext context, IEncodedFrameSink? clips = null)
    {
        _settings = settings;
        _context = context;
        _output = new CameraOutput(context, settings.Rules);
        _mainStream = clips is not null && settings.Clips?.Source is { } main ? new MainStream(main, clips, context.Time) : null;
        _feed = new CameraFeed(settings.Source, this, context.Logger, context.Time, _mainStream is null ? clips : null);
        _loop = StartLoop();
        _watchdog = context.Time.CreateTimer(_ => Watch(), null, WatchInterval, WatchInterval);
    }

    public string Name => _context.Name;

    public long Epoch => _context.Epoch;

    public CameraSettings Settings => _settings;

    /// <summary>The source's health, unless its frames cannot be processed, or the first has not been yet.</summary>
    public FeedHealth Health => _feed.Health switch
    {
        var feed when _output.Failure is var (reason, since) =>
            feed with { State = FeedState.Down, Reason = reason, Since = since },
        { IsUp: true } feed when !_output.HasPicture => feed with { State = FeedState.Starting },
        var feed => feed,
    };

    public ViewState ViewState => Health.IsUp ? _output.ViewState : ViewState.Steady;

    /// <summary>Null if it has no detector.</summary>
    public DetectorHealth? Detector => _settings.Scene.Detection is null ? null : _output.Detector;

    public IReadOnlyDictionary<string, int> Occupancy => _output.Occupancy;

    public int CountTracks(TrackState state) => _output.CountTracks(state);

    /// <summary>The latest frame, which the caller disposes; null unless the camera is up.</summary>
    public CameraView? View() => Health.IsUp ? _output.View() : null;

    /// <inheritdoc cref="CameraOutput.ChangedSince"/>
    public Task ChangedSince(long sequence) => _output.ChangedSince(sequence);

    /// <summary>Takes effect on the next frame, with the decoder left running. Another source needs another camera.</summary>
    public void Apply(CameraSettings settings) =>
        _settings = settings.ReadsSameVideoAs(_settings)
            ? settings
            : throw new ArgumentException("The source cannot change.", nameof(settings));

    /// <param name="box">In the source's pixels.</param>
    /// <returns>The new track's id.</returns>
    public Task<long> FollowAsync(Box box, CancellationToken cancellation) =>
        _loop.RunAsync((scene, frame) => scene.Follow(frame, box), cancellation);

    /// <returns>Whether there was such a track.</returns>
    public Task<bool> EndAsync(long trackId, CancellationToken cancellation) =>
        _loop.RunAsync((scene, _) => scene.End(trackId), cancellation);

    public Task<TrackerView?> InspectAsync(long trackId, CancellationToken cancellation) =>
        _loop.RunAsync((scene, _) => scene.Inspect(trackId), cancellation);

    public void Dispose()
    {
        lock (_gate)
        {
            if (_disposed)
            {
                return;
            }

            _disposed = true;
            _giveUp.Cancel();
        }

        _watchdog.Dispose();
        _output.GoDown("the camera was stopped.");
        _feed.Dispose();
        _mainStream?.Dispose();
        if (!_loop.Join(StopWait))
        {
            _loop.Demote();
        }
    }

    void IFeedObserver.FrameDropped() => _context.Observer.FrameDropped();

    void IFeedObserver.Restarted() => _context.Observer.SourceRestarted();

    private TrackingLoop StartLoop() => new(_context, _feed, _output, () => _settings, _giveUp.Token);

    // Counts ticks rather than time, so that a suspended machine is not taken for a hung plugin.
    private void Watch()
    {
        lock (_gate)
        {
            if (_disposed)
            {
                return;
            }

            _hung.RemoveAll(hung => !hung.Loop.IsAlive);
            if (!_giveUp.IsCancellationRequested)
            {
                long turns = _loop.Turns;
                _still = (turns, turns == _still.Turns ? _still.Seconds + 1 : 0);
                if (_still.Seconds >= _settings.HangSeconds)
                {
                    GiveUpLoop();
                }
            }

            if (_giveUp.IsCancellationRequested
                && _hung.Count(hung => RunsSamePlugins(hung.Scene, _settings.Scene)) < MaxHungThreads)
            {
                _giveUp = new CancellationTokenSource();
                _still = (-1, 0);
                _loop = StartLoop();
            }
        }
    }

    private static bool RunsSamePlugins(SceneSettings a, SceneSettings b) =>
        a.Tracker.Equals(b.Tracker) && Equals(a.Challenger, b.Challenger);

    private void GiveUpLoop()
    {
        SceneSettings scene = _loop.Scene ?? _settings.Scene;
        string suspects = $"the tracker \"{scene.Tracker.Name}\""
            + (scene.Challenger is { } other ? $" or the challenger \"{other.Name}\"" : "");
        string reason =
            $"{suspects} did not return within {_settings.HangSeconds} s. Choose another in the config if it goes on.";
        _giveUp.Cancel();
        _loop.Demote();
        _hung.Add((_loop, scene));
        _output.Fail(reason);
        _context.Observer.TrackerHung();
        CameraLog.TrackerHung(_context.Logger, reason);
    }
}
