using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Tracking;
using Pipeline.Web.Cameras;

namespace Pipeline.Host.Metrics;

/// <summary>Turns what one camera does into metrics. Disposing it ends that camera's series.</summary>
internal sealed partial class CameraMetrics : ICameraObserver, IDisposable
{
    private static readonly TimeSpan FaultLogInterval = TimeSpan.FromMinutes(1);

    private readonly Lock _gate = new();
    private readonly string _name;
    private readonly MeterScopes _scopes;
    private readonly ILogger _logger;
    private readonly TimeProvider _time;
    private readonly CameraInstruments _instruments;
    private readonly RecentMean[] _stageSeconds = [.. Enum.GetValues<Stage>().Select(_ => new RecentMean())];
    private volatile TrackerInstruments[] _trackers = [];
    private long _processed;
    private long _dropped;
    private long _restarts;
    private long? _faultLoggedAt;
    private bool _disposed;

    public CameraMetrics(string camera, MeterScopes scopes, ILogger logger, TimeProvider time)
    {
        _name = camera;
        _scopes = scopes;
        _logger = logger;
        _time = time;
        _instruments = scopes.Acquire(camera, meter => new CameraInstruments(meter, camera));
    }

    /// <summary>The active tracker, then the challenger if there is one.</summary>
    public IReadOnlyList<TrackerInstruments> Trackers => _trackers;

    public long FramesProcessed => Interlocked.Read(ref _processed);

    public long FramesDropped => Interlocked.Read(ref _dropped);

    public long Restarts => Interlocked.Read(ref _restarts);

    /// <summary>The last thing that a plugin did wrong, and when.</summary>
    public PluginFault? LastFault { get; private set; }

    public double? RecentSeconds(Stage stage) => _stageSeconds[(int)stage].Value;

    public void Watch(Camera camera) => _instruments.Camera = camera;

    public void TrackersChanged(SceneSettings scene) => RunTrackers(scene.Challenger is { } challenger
        ? [new(scene.Tracker.Name, TrackerRole.Active), new(challenger.Name, TrackerRole.Challenger)]
        : [new(scene.Tracker.Name, TrackerRole.Active)]);

    public void FrameProcessed()
    {
        Interlocked.Increment(ref _processed);
        _instruments.CountFrame("processed");
    }

    public void FrameDropped()
    {
        Interlocked.Increment(ref _dropped);
        _instruments.CountFrame("dropped");
    }

    public void SourceRestarted()
    {
        Interlocked.Increment(ref _restarts);
        _instruments.CountRestart();
    }

    public void StageTook(Stage stage, TimeSpan elapsed)
    {
        _instruments.RecordStage(stage, elapsed);
        _stageSeconds[(int)stage].Add(elapsed.TotalSeconds);
    }

    public void DetectorRan(TimeSpan elapsed, bool gated) => StageTook(Stage.Detect, elapsed);

    public void DetectionEnded(DetectionOutcome outcome, double cost) => _instruments.CountRequest(outcome);

    public void EventRaised(CameraEvent cameraEvent) => _instruments.CountEvent(cameraEvent);

    public void TrackerRan(TrackerLabel tracker, TimeSpan elapsed) => Find(tracker)?.RecordDuration(elapsed);

    public void Sighted(TrackerLabel tracker, float confidence) => Find(tracker)?.RecordConfidence(confidence);

    public void Drifted(TrackerLabel tracker, float centerError, float iou) =>
        Find(tracker)?.RecordAccuracy(false, centerError, iou);

    public void Scored(TrackerLabel tracker, float centerError, float iou) =>
        Find(tracker)?.RecordAccuracy(true, centerError, iou);

    public void TrackLost(TrackerLabel tracker) => Find(tracker)?.CountLost();

    public void TrackerHung() => _instruments.CountFault("tracker");

    public void PluginFailed(PluginFaultException fault)
    {
        _instruments.CountFault(fault.Kind);
        LastFault = new PluginFault(fault.Message, _time.GetUtcNow());
        if (_faultLoggedAt is not { } logged || _time.GetElapsedTime(logged) >= FaultLogInterval)
        {
            _faultLoggedAt = _time.GetTimestamp();
            LogFault(_logger, fault.InnerException is InputException ? null : fault.InnerException, fault.Message);
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            if (!_disposed)
            {
                RunTrackers([]);
                _disposed = true;
                _instruments.Camera = null;
                _scopes.Release(_name);
            }
        }
    }

    private TrackerInstruments? Find(TrackerLabel label)
    {
        foreach (TrackerInstruments tracker in _trackers)
        {
            if (tracker.Label == label)
            {
                return tracker;
            }
        }

        return null;
    }

    private void RunTrackers(TrackerLabel[] labels)
    {
        lock (_gate)
        {
            if (!_disposed)
            {
                TrackerInstruments[] before = _trackers;
                _trackers = [.. labels.Select(
                    label => _scopes.Acquire((_name, label), meter => new TrackerInstruments(meter, _name, label)))];
                Array.ForEach(before, tracker => _scopes.Release((_name, tracker.Label)));
            }
        }
    }

    [LoggerMessage(LogLevel.Error, "{Fault} It is restarted; further faults this minute are only counted.")]
    private static partial void LogFault(ILogger logger, Exception? cause, string fault);
}
