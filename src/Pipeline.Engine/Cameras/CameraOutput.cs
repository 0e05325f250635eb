using Pipeline.Abstractions;
using Pipeline.Engine.Imaging;
using Pipeline.Engine.Motion;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Cameras;

/// <summary>
/// The stages after tracking: rules, events and the latest view. No plugin runs here, so it stays usable
/// when a tracker hangs, and can end that tracker's tracks properly. Any thread may call it.
/// </summary>
internal sealed class CameraOutput(CameraContext context, RuleSettings rules)
{
    private readonly Lock _gate = new();
    private readonly TrackEvents _events = new(context, rules);
    private readonly List<TrackSnapshot> _tracks = [];
    private PooledFrame? _frame;
    private TaskCompletionSource? _changed;
    private long _sequence;
    private bool? _isUp;
    private string? _detectorProblem;
    private bool _owesDetectorUp;
    private bool _isViewLost;
    private long _detectedAt = context.Time.GetTimestamp();
    private (string Reason, DateTimeOffset Since)? _failure;

    public IReadOnlyDictionary<string, int> Occupancy => _events.Rules.Occupancy;

    /// <summary>Why frames are not getting through, from <see cref="Fail"/> until the next one does.</summary>
    public (string Reason, DateTimeOffset Since)? Failure
    {
        get
        {
            lock (_gate)
            {
                return _failure;
            }
        }
    }

    public bool HasPicture => Volatile.Read(ref _frame) is not null;

    public ViewState ViewState { get; private set; }

    public DetectorHealth Detector
    {
        get
        {
            lock (_gate)
            {
                return new DetectorHealth(_detectorProblem, context.Time.GetElapsedTime(_detectedAt));
            }
        }
    }

    /// <returns>The masks that now hold.</returns>
    public IgnoreMasks Apply(RuleSettings settings)
    {
        lock (_gate)
        {
            _events.Apply(settings);
            return _events.Rules.Masks;
        }
    }

    /// <param name="givenUp">
    /// Checked under the lock, so that a thread which was given up never reports after its replacement.
    /// </param>
    public void Report(PooledFrame frame, IReadOnlyList<TrackSnapshot> tracks, SceneTracker scene, CancellationToken givenUp)
    {
        lock (_gate)
        {
            if (givenUp.IsCancellationRequested)
            {
                return;
            }

            long began = context.Time.GetTimestamp();
            _events.Evaluate(frame, tracks, scene.View);
            context.Observer.StageTook(Stage.Rules, context.Time.GetElapsedTime(began));

            began = context.Time.GetTimestamp();
            _failure = null;
            Show(frame, tracks);
            AnnounceLocked(isUp: true, reason: null);
            AnnounceDetectorLocked(scene.DetectorProblem);
            AnnounceViewLocked(scene.View);
            _detectedAt = scene.LastDetectionTimestamp;
            _events.Publish(_frame);
            context.Observer.StageTook(Stage.Publish, context.Time.GetElapsedTime(began));
            context.Observer.FrameProcessed();
        }
    }

    /// <summary>Ends every track where it was last seen, at a break after which frames go on.</summary>
    public void EndTracks(CancellationToken givenUp)
    {
        lock (_gate)
        {
            if (!givenUp.IsCancellationRequested)
            {
                EndTracksLocked();
            }
        }
    }

    /// <summary>Ends every track and drops the picture, so that it is never shown as if it were live.</summary>
    public void GoDown(string? reason, CancellationToken givenUp = default)
    {
        lock (_gate)
        {
            if (!givenUp.IsCancellationRequested)
            {
                EndTracksLocked();
                AnnounceLocked(isUp: false, reason);
                _detectorProblem = null;
                Show(null, []);
            }
        }
    }

    /// <summary>Goes down for a cause that lies in the processing, while the source may be fine.</summary>
    public void Fail(string reason, CancellationToken givenUp = default)
    {
        lock (_gate)
        {
            if (!givenUp.IsCancellationRequested)
            {
                _failure = (reason, _failure?.Since ?? context.Time.GetUtcNow());
                GoDown(reason, givenUp);
            }
        }
    }

    public CameraView? View()
    {
        lock (_gate)
        {
            return _frame is null ? null : new CameraView(_frame, [.. _tracks], _sequence);
        }
    }

    public int CountTracks(TrackState state)
    {
        lock (_gate)
        {
            return _tracks.Count(track => track.State == state);
        }
    }

    /// <summary>Completes once there is a frame other than <paramref name="sequence"/>, or the camera goes down.</summary>
    public Task ChangedSince(long sequence)
    {
        lock (_gate)
        {
            return _frame is not null && _sequence != sequence
                ? Task.CompletedTask
                : (_changed ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
    }

    private void Show(PooledFrame? frame, IReadOnlyList<TrackSnapshot> tracks)
    {
        if (frame is null && _frame is null)
        {
            return;
        }

        _frame?.Dispose();
        _frame = frame?.Retain();
        _sequence += frame is null ? 0 : 1;
        _tracks.Clear();
        for (int i = 0; i < tracks.Count; i++)
        {
            if (tracks[i].State != TrackState.Ended)
            {
                _tracks.Add(tracks[i]);
            }
        }

        _changed?.SetResult();
        _changed = null;
    }

    private void EndTracksLocked()
    {
        _events.EndAll();
        _events.Publish(_frame);
        _tracks.Clear();
    }

    private void AnnounceLocked(bool isUp, string? reason)
    {
        if (_isUp != isUp)
        {
            _isUp = isUp;
            Announce(isUp ? EventTypes.CameraUp : EventTypes.CameraDown, reason);
        }
    }

    private void AnnounceDetectorLocked(string? problem)
    {
        // Going down clears the problem, so a camera that returns says again how its detector is.
        if (problem is null ? _owesDetectorUp : _detectorProblem is null)
        {
            Announce(problem is null ? EventTypes.DetectorUp : EventTypes.DetectorDown, problem);
        }

        _detectorProblem = problem;
        _owesDetectorUp = problem is not null;
    }

    private void AnnounceViewLocked(ViewStatus view)
    {
        if (view.IsLost != _isViewLost)
        {
            string reason = view.State == ViewState.Obscured
                ? "the picture is covered, dark or dazzled."
                : "the camera is turned away from its usual view.";
            Announce(view.IsLost ? EventTypes.ViewLost : EventTypes.ViewRestored, view.IsLost ? reason : null);
        }

        _isViewLost = view.IsLost;
        ViewState = view.State;
    }

    private void Announce(string type, string? reason)
    {
        var raised = new CameraEvent
        {
            Time = context.Time.GetUtcNow(),
            Camera = context.Name,
            Type = type,
            Epoch = context.Epoch,
            Reason = reason,
        };
        context.Observer.EventRaised(raised);
        context.Publish(raised, _frame is null ? null : new EventPicture(_frame), trace: null);
    }
}
