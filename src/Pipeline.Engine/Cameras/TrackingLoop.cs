using System.Collections.Concurrent;
using Pipeline.Abstractions;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Cameras;

/// <summary>
/// The thread on which one camera's trackers run. If one of them hangs, the camera gives this loop up and starts another.
/// </summary>
internal sealed class TrackingLoop
{
    private static readonly TimeSpan IdleWait = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan FailureLogInterval = TimeSpan.FromMinutes(1);

    private readonly CameraContext _context;
    private readonly CameraFeed _feed;
    private readonly CameraOutput _output;
    private readonly Func<CameraSettings> _wanted;
    private readonly CancellationToken _givenUp;
    private readonly ConcurrentQueue<Action<SceneTracker?, PooledFrame?>> _requests = new();
    private readonly ConfiguredTargets _targets;
    private readonly Thread _thread;
    private CameraSettings? _applied;
    private SceneTracker? _scene;
    private PooledFrame? _latest;
    private long? _failureLoggedAt;
    private long _turns;
    private int _threadId;

    public TrackingLoop(
        CameraContext context, CameraFeed feed, CameraOutput output, Func<CameraSettings> settings, CancellationToken givenUp)
    {
        _context = context;
        _feed = feed;
        _output = output;
        _wanted = settings;
        _givenUp = givenUp;
        _targets = new ConfiguredTargets(context);
        _thread = new Thread(Run) { IsBackground = true, Name = "camera tracking" };
        _thread.Start();
    }

    /// <summary>Rises several times a second, with or without frames, unless a plugin holds the thread.</summary>
    public long Turns => Volatile.Read(ref _turns);

    /// <summary>The plugins that it runs.</summary>
    public SceneSettings? Scene => _applied?.Scene;

    public bool IsAlive => _thread.IsAlive;

    public bool Join(TimeSpan timeout) => _thread.Join(timeout);

    /// <summary>
    /// .NET cannot stop a thread, so one that spins for ever is left only the CPU time that nothing else wants.
    /// </summary>
    public void Demote() => ThreadNiceness.MakeLowest(_threadId);

    /// <summary>Runs <paramref name="request"/> between two frames, on the one last processed.</summary>
    /// <exception cref="CameraUnavailableException">The camera is down.</exception>
    public async Task<T> RunAsync<T>(Func<SceneTracker, Frame, T> request, CancellationToken cancellation)
    {
        var answer = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var onGivenUp = _givenUp.Register(() => answer.TrySetException(new CameraUnavailableException(_context.Name)));
        using var onCanceled = cancellation.Register(() => answer.TrySetCanceled(cancellation));
        if (!answer.Task.IsCompleted)
        {
            _requests.Enqueue(Serve);
        }

        return await answer.Task;

        void Serve(SceneTracker? scene, PooledFrame? latest)
        {
            try
            {
                if (!answer.Task.IsCompleted)
                {
                    answer.TrySetResult(scene is null || latest is null
                        ? throw new CameraUnavailableException(_context.Name)
                        : request(scene, latest.Frame));
                }
            }
            catch (Exception e)
            {
                answer.TrySetException(e);
            }
        }
    }

    private void Run()
    {
        _threadId = ThreadNiceness.CurrentThreadId();
        for (; !_givenUp.IsCancellationRequested; Interlocked.Increment(ref _turns))
        {
            try
            {
                Turn();
            }
            catch (Exception e) when (!_givenUp.IsCancellationRequested)
            {
                LogFailure(e);
                _output.Fail($"processing failed: {e.Message}", _givenUp);
                DropScene();
                _givenUp.WaitHandle.WaitOne(PauseAfterFailure);
            }
            catch (Exception)
            {
                // This loop has been replaced, so its failures no longer matter.
            }
        }

        DropScene();
    }

    private void LogFailure(Exception error)
    {
        if (_failureLoggedAt is not { } logged || _context.Time.GetElapsedTime(logged) >= FailureLogInterval)
        {
            _failureLoggedAt = _context.Time.GetTimestamp();
            CameraLog.ProcessingFailed(_context.Logger, error);
        }
    }

    private void Turn()
    {
        using PooledFrame? frame = _feed.Take(IdleWait);
        if (_givenUp.IsCancellationRequested)
        {
            return;
        }

        CameraSettings settings = _wanted();
        SceneTracker scene = Apply(settings);
        if (frame is not null)
        {
            Process(frame, scene, settings);
        }
        else if (_feed.Health is { State: FeedState.Down or FeedState.Ended } health)
        {
            _output.GoDown(health.Reason, _givenUp);
            Break(scene);
        }

        // Only those that are waiting now, so that a stream of requests cannot keep frames out.
        for (int waiting = _requests.Count; waiting > 0 && _requests.TryDequeue(out var request); waiting--)
        {
            request(scene, _latest);
        }
    }

    private SceneTracker Apply(CameraSettings settings)
    {
        if (_scene is not null && ReferenceEquals(settings, _applied))
        {
            return _scene;
        }

        _context.Observer.TrackersChanged(settings.Scene);
        _scene?.Apply(settings.Scene);
        _scene ??= new SceneTracker(
            settings.Scene, DetectionMode.Background, _context.Observer, _context.NextTrackId, _context.Time, _context.Scheduler);
        _scene.IsNearLine = new CountingLines(settings.Rules.Lines.Values).IsNear;
        _scene.Ignore = _output.Apply(settings.Rules).Covers;
        _targets.Apply(settings.Targets);
        _applied = settings;
        return _scene;
    }

    private void Process(PooledFrame frame, SceneTracker scene, CameraSettings settings)
    {
        ICameraObserver observer = _context.Observer;
        observer.StageTook(Stage.Decode, frame.DecodeTime);
        observer.StageTook(Stage.Queue, _context.Time.GetElapsedTime(frame.ArrivedAt));
        if (frame.FollowsBreak)
        {
            _output.EndTracks(_givenUp);
            Break(scene);
        }

        long began = _context.Time.GetTimestamp();
        _targets.Update(scene, frame.Frame);
        IReadOnlyList<TrackSnapshot> tracks = scene.Process(frame);
        observer.StageTook(Stage.Track, _context.Time.GetElapsedTime(began));

        GroundTruthScorer.Score(settings, frame.Frame.Index, tracks, _targets.FirstId, scene, observer);
        _output.Report(frame, tracks, scene, _givenUp);
        _latest?.Dispose();
        _latest = frame.Retain();
    }

    private void Break(SceneTracker scene)
    {
        if (_latest is not null)
        {
            _latest.Dispose();
            _latest = null;
            scene.EndAll();
            _targets.Restart();
        }
    }

    private void DropScene()
    {
        _latest?.Dispose();
        _latest = null;
        _targets.Restart();
        try
        {
            Interlocked.Exchange(ref _scene, null)?.Dispose();
        }
        catch (Exception e)
        {
            CameraLog.ProcessingFailed(_context.Logger, e);
        }
    }
}
