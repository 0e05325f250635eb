using Pipeline.Abstractions;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Detectors.Planning;
using Pipeline.Engine.Detectors.Running;
using Pipeline.Engine.Motion;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Tracking.Following;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Tracking;

/// <summary>Finds and follows every object of one camera. One thread drives it.</summary>
internal sealed class SceneTracker : IDisposable
{
    private readonly DetectionMode _mode;
    private readonly ITrackingObserver _observer;
    private readonly DetectionStage _detection;
    private readonly TrackSet _tracks;
    private readonly List<TrackSnapshot> _snapshots = [];
    private readonly List<TrackSnapshot> _endedBetweenFrames = [];
    private readonly SceneDemand _demand = new();
    private PictureMotion? _motion;
    private SceneSetup _setup;
    private TimeSpan _clock;

    // Only its size and timestamp are read: its pixels have gone back to their pool.
    private Frame? _lastFrame;

    /// <param name="time">Only for a background detector's timeout and back-off. All else goes by the frames' timestamps.</param>
    /// <param name="scheduler">The worker's, which its cameras share.</param>
    /// <exception cref="InputException">Inline: the detector cannot be used with these settings.</exception>
    public SceneTracker(
        SceneSettings settings, DetectionMode mode, ITrackingObserver observer, Func<long> nextTrackId, TimeProvider? time = null,
        DetectionScheduler? scheduler = null)
    {
        _mode = mode;
        _observer = observer;
        _tracks = new TrackSet(nextTrackId);
        _detection = new DetectionStage(mode, scheduler ?? new DetectionScheduler(), observer, time ?? TimeProvider.System);
        _setup = Prepare(settings, null);
    }

    /// <summary>
    /// Drops the detections, and the gate's, for which it is true.
    /// It is given the frame's width and height, and is called on the detector's thread.
    /// </summary>
    public Func<Detection, int, int, bool>? Ignore { get => _demand.Ignore; set => _demand.Ignore = value; }

    /// <summary>Tracks for which it is true are detected more often.</summary>
    public LineProximity? IsNearLine { get; set; }

    /// <summary>What the picture did as a whole on the last frame.</summary>
    public ViewStatus View => _setup.Options.MovingCamera ? default : _motion?.View ?? default;

    /// <inheritdoc cref="DetectionStage.Problem"/>
    public string? DetectorProblem => _detection.Problem;

    /// <inheritdoc cref="DetectionStage.LastAnswerTimestamp"/>
    public long LastDetectionTimestamp => _detection.LastAnswerTimestamp;

    /// <summary>Whether a background detector is at work on a frame.</summary>
    public bool IsDetecting => _detection.IsBusy;

    /// <summary>After a break in the video, detected tracks end and manual ones go on.</summary>
    /// <returns>The tracks on this frame, in a list that the next call reuses.</returns>
    /// <exception cref="PluginFaultException">Inline: a plugin failed.</exception>
    public IReadOnlyList<TrackSnapshot> Process(PooledFrame frame)
    {
        TimedFrame current = Begin(frame);
        _tracks.Advance(current, _setup);

        // A late answer goes first, which frees the detector for this frame.
        AbsorbAnswer(current);
        DescribeDemand(current);
        if (_detection.Offer(frame, current, _demand))
        {
            _tracks.MarkAsked();
            if (_mode == DetectionMode.Inline)
            {
                AbsorbAnswer(current);
            }
        }

        _setup.DetectorIsDown = _detection.Problem is not null;
        _tracks.Settle(current, _setup, _snapshots);
        _setup.Active.ReportFrame();
        _setup.Challenger?.ReportFrame();
        return _snapshots;
    }

    /// <summary>Changes what differs. On the next frame, a new tracker starts where the old one finds each target.</summary>
    public void Apply(SceneSettings settings)
    {
        DetectionSettings? before = _detection.Settings;
        _setup = Prepare(settings, _setup);

        // Another detector has other names for things, and renames the tracks that it matches.
        if (settings.Detection is { } detection && detection.Detector.Equals(before?.Detector))
        {
            EndBetweenFrames(track => track is DetectedTrack && !detection.Wants(track.Class));
        }

        EndBetweenFrames(static track => track is DetectedTrack, atMost: _tracks.Count - settings.Tracking.MaxTracks);
    }

    /// <summary>Starts a manual target, before or after <paramref name="frame"/> is processed.</summary>
    /// <exception cref="InputException">
    /// The box cannot be followed, or the camera has all the tracks that it may have.
    /// </exception>
    public long Follow(in Frame frame, Box sourceBox)
    {
        var current = new TimedFrame(frame, _clock.TotalSeconds);
        Box box = frame.FromSource(sourceBox);
        string picture = FormattableString.Invariant($"the picture, which is {frame.SourceWidth}x{frame.SourceHeight}");
        string? problem = !box.IsValid || !(box.Area > 0) ? "is empty. Give x,y,w,h with a width and a height above 0"
            : box.Intersect(frame.Bounds).Area <= 0
                ? $"lies outside {picture}. Give x,y,w,h in its pixels, from the top left corner"
            : !current.IsPlausible(box) ? $"is far larger than {picture}. Give x,y,w,h in its pixels"
            : _tracks.Count >= _setup.Options.MaxTracks ? "would be one track too many. End a track, or raise tracking.maxTracks"
            : null;
        if (problem is not null)
        {
            throw new InputException($"The box {sourceBox} {problem}.");
        }

        _lastFrame ??= frame;
        return _tracks.AddManual(current, box, _setup);
    }

    /// <summary>Ends a track, which the next frame reports. A detector that still sees the object starts a new one.</summary>
    /// <returns>Whether there was such a track.</returns>
    public bool End(long id) => EndBetweenFrames(track => track.Id == id) > 0;

    /// <returns>The confirmed tracks, as ended. No later frame reports them.</returns>
    public IReadOnlyList<TrackSnapshot> EndAll()
    {
        EndBetweenFrames(static _ => true);
        Restart();
        TrackSnapshot[] ended = [.. _endedBetweenFrames];
        _endedBetweenFrames.Clear();
        return ended;
    }

    public TrackerView? Inspect(long id) => _tracks.Find(id)?.Active.Tracker.Inspect();

    /// <summary>Where the challenger has this track, in the source's pixels.</summary>
    public Box? ChallengerBox(long id) =>
        _tracks.Find(id)?.Challenger is { } challenger ? _lastFrame?.ToSource(challenger.Box) : null;

    public void Dispose()
    {
        _detection.Dispose();
        EndAll();
    }

    private TimedFrame Begin(PooledFrame pooled)
    {
        Frame frame = pooled.Frame;
        if (_lastFrame is { } last)
        {
            if (pooled.FollowsBreak || frame.Timestamp < last.Timestamp
                || (frame.Width, frame.Height) != (last.Width, last.Height))
            {
                EndBetweenFrames(static track => track is DetectedTrack);
                Restart();
            }
            else
            {
                _clock += frame.Timestamp - last.Timestamp;
            }
        }

        _lastFrame = frame;
        _snapshots.Clear();
        _snapshots.AddRange(_endedBetweenFrames);
        _endedBetweenFrames.Clear();

        // Following one target through a file needs none of this, and is timed against its peers.
        if (_setup.HasDetector || _mode == DetectionMode.Background)
        {
            _motion = _motion is { } known && known.Size == (frame.Width, frame.Height) ? known : new(frame.Width, frame.Height);
            _motion.Update(frame, _clock.TotalSeconds);
        }

        return new TimedFrame(frame, _clock.TotalSeconds)
        {
            CameraShift = _motion?.Shift ?? default,
            IsObscured = View.State == ViewState.Obscured,
        };
    }

    private void DescribeDemand(in TimedFrame current)
    {
        _tracks.Describe(_demand, current, _setup, IsNearLine);
        _demand.Activity = _detection.UsesActivity ? _demand.Activity ?? _motion!.CreateActivityMap() : null;
        if (_demand.Activity is { } activity)
        {
            _tracks.Explain(activity);
            activity.Update(current.Now);
        }
    }

    private void Restart()
    {
        _detection.Restart();
        _tracks.ForgetScene();
        _motion?.Restart();
        _demand.Activity = null;
    }

    private void AbsorbAnswer(in TimedFrame current)
    {
        if (_detection.TakeAnswer(current, _demand) is { } request)
        {
            _setup.Detector = request.Traits;
            _tracks.Absorb(request, current, _setup);
        }
    }

    private int EndBetweenFrames(Predicate<Track> chosen, int atMost = int.MaxValue) =>
        _lastFrame is { } frame ? _tracks.End(chosen, frame, _endedBetweenFrames, atMost) : 0;

    private SceneSetup Prepare(SceneSettings settings, SceneSetup? old)
    {
        TrackingOptions options = settings.Tracking;
        _detection.Apply(settings.Detection, options.GateRestSeconds, options.DetectorTimeoutSeconds, options.StartScores.Keys);
        TrackerSlot active = SlotFor(settings.Tracker, TrackerRole.Active, old?.Active);
        var challenger = settings.Challenger is { } rival ? SlotFor(rival, TrackerRole.Challenger, old?.Challenger) : null;
        old?.Active.IsReplaced = old.Active != active;
        old?.Challenger?.IsReplaced = old.Challenger != challenger;
        return new SceneSetup(active, challenger, settings.Tracking, settings.Parameters, settings.Detection is not null)
        {
            Detector = _detection.Traits,
        };
    }

    private TrackerSlot SlotFor(Configured<TrackerFactory> plugin, TrackerRole role, TrackerSlot? old) =>
        old is not null && old.Plugin.Equals(plugin) ? old : new TrackerSlot(plugin, role, _mode, _observer);
}
