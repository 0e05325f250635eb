using Engine.Tests.Detectors;
using Microsoft.Extensions.Time.Testing;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Detectors.Running;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Engine.Tests.Tracking;

/// <summary>A scene tracker in a made-up world, stepped frame by frame, with a record of what it reported.</summary>
internal sealed class SceneHarness : ITrackingObserver, IDisposable
{
    private readonly FramePool _pool = new();
    private readonly DetectionMode _mode;
    private SceneTracker? _scene;
    private PooledFrame? _frame;
    private long _lastId;

    /// <param name="every">Null for no detector.</param>
    public SceneHarness(int? every = 1, DetectionMode mode = DetectionMode.Inline)
    {
        _mode = mode;
        (Tracker, Detector) = (new FakeTrackers(World), new FakeDetectors(World));
        Settings = new SceneSettings
        {
            Tracker = Tracker.Configured(),
            Detection = every is null ? null : new DetectionSettings { Detector = Detector.Configured(), Every = every.Value },
        };
    }

    /// <summary>A camera with its default cadence, and a model that takes regions.</summary>
    public static SceneHarness WithModel(int width = 640, int height = 480, DetectionMode mode = DetectionMode.Inline)
    {
        var rig = new SceneHarness(mode: mode);
        rig.World.Size = (width, height);
        rig.Change(s => s with { Detection = new() { Detector = rig.Model.Configured(), Every = Cadence.Auto } });
        return rig;
    }

    public FakeModels Model => field ??= new FakeModels(World);

    public DetectionScheduler? Scheduler { get; set; }

    public World World { get; } = new();

    public FakeTrackers Tracker { get; }

    public FakeDetectors Detector { get; }

    public FakeTimeProvider Clock { get; } = new();

    public SceneSettings Settings { get; private set; }

    public SceneTracker Scene => _scene ??= new SceneTracker(Settings, _mode, this, () => ++_lastId, Clock, Scheduler);

    public Frame Frame => _frame!.Frame;

    /// <summary>The tracks on each frame so far.</summary>
    public List<TrackSnapshot[]> History { get; } = [];

    public TrackSnapshot[] Tracks => History[^1];

    public TrackSnapshot Only => Assert.Single(Tracks);

    public long[] ConfirmedIds =>
        [.. History.SelectMany(all => all).Where(t => t.State == TrackState.Active).Select(t => t.Id).Distinct()];

    public List<TrackerLabel> Timed { get; } = [];

    public List<(TrackerLabel Tracker, float Confidence)> Confidences { get; } = [];

    public List<(TrackerLabel Tracker, float Error, float Overlap)> Drifts { get; } = [];

    public List<TrackerLabel> Losses { get; } = [];

    public List<bool> TurnsGated { get; } = [];

    public List<PluginFaultException> Faults { get; } = [];

    public Thing Add(float x, float y = 100, float speedX = 0, byte shade = 200)
    {
        World.Things.Add(new Thing(new Box(x, y, 20, 40)) { SpeedX = speedX, Shade = shade });
        return World.Things[^1];
    }

    public void Change(Func<SceneSettings, SceneSettings> change)
    {
        Settings = change(Settings);
        _scene?.Apply(Settings);
    }

    public void Step(int frames = 1, bool afterBreak = false)
    {
        for (int i = 0; i < frames; i++)
        {
            Capture();
            _frame!.FollowsBreak = afterBreak;
            Process();
        }
    }

    /// <summary>Steps through this much video. A background detector answers each question before the next frame.</summary>
    public void Play(double seconds)
    {
        for (int i = 0; i < Math.Round(seconds * World.Fps); i++)
        {
            Step();
            AwaitDetector();
            Clock.Advance(TimeSpan.FromSeconds(1 / World.Fps));
        }
    }

    public void AwaitDetector() => Assert.True(SpinWait.SpinUntil(() => !Scene.IsDetecting, TimeSpan.FromSeconds(60)));

    public PooledFrame Capture()
    {
        _frame?.Dispose();
        return _frame = World.Next(_pool);
    }

    public void Process() => History.Add([.. Scene.Process(_frame!)]);

    /// <summary>Takes a frame, starts a manual target on it, and processes it.</summary>
    public long Follow(Thing thing)
    {
        Capture();
        long id = Scene.Follow(Frame, Frame.ToSource(thing.Box));
        Process();
        return id;
    }

    public void Dispose()
    {
        Detector.Hold(false);
        _scene?.Dispose();
    }

    void ITrackingObserver.TrackerRan(TrackerLabel tracker, TimeSpan elapsed) => Timed.Add(tracker);

    void ITrackingObserver.Sighted(TrackerLabel tracker, float confidence) => Confidences.Add((tracker, confidence));

    void ITrackingObserver.Drifted(TrackerLabel tracker, float centerError, float iou) =>
        Drifts.Add((tracker, centerError, iou));

    void ITrackingObserver.TrackLost(TrackerLabel tracker) => Losses.Add(tracker);

    void IDetectorObserver.DetectorRan(TimeSpan elapsed, bool gated) => TurnsGated.Add(gated);

    void IDetectorObserver.PluginFailed(PluginFaultException fault) => Faults.Add(fault);
}
