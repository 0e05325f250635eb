using System.Numerics;
using Pipeline.Abstractions;
using Pipeline.Engine.Detectors.Planning;
using Pipeline.Engine.Tracking.Following;
using Pipeline.Engine.Tracking.Matching;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Tracking;

/// <summary>A track that a detector started. docs/reference/tracking.md has the diagram of its states.</summary>
internal sealed class DetectedTrack : Track
{
    private readonly TrackingParameters _parameters;
    private readonly KalmanEstimator _active;
    private readonly double _startedAt;
    private KalmanEstimator? _challenger;
    private ColorSignature _colors;
    private DetectionEvidence _evidence;
    private StationaryState _stationary;
    private float _visibleWhenDetected = 1;
    private double _detectedAt, _checkedAt, _sightedAt, _accountedForAt;
    private bool _isUnverified;
    private bool _isJustDetected = true;

    /// <param name="seen">The frame that the detection is from.</param>
    public DetectedTrack(long id, in TimedFrame seen, in Candidate first, SceneSetup setup)
        : base(id)
    {
        _parameters = setup.Parameters;
        _startedAt = _detectedAt = _checkedAt = _sightedAt = _accountedForAt = seen.Now;
        _colors = first.Colors;
        _evidence = new DetectionEvidence(first);
        _stationary = new StationaryState(first.Box, seen.Now, _parameters);
        WasDetected = true;
        _active = new KalmanEstimator(setup.Active, first.Box, seen.Now, _parameters);
        _active.Start(setup.Active, seen);
        OfferChallenger(setup.Challenger, seen);
    }

    public override string Class => _evidence.Class;

    public override BoxEstimator Active => _active;

    public override BoxEstimator? Challenger => _challenger;

    /// <inheritdoc cref="KalmanFilter.Spread"/>
    public float Spread => _active.Spread;

    /// <inheritdoc cref="KalmanFilter.Velocity"/>
    public Vector2 Velocity => _active.Velocity;

    /// <inheritdoc cref="DetectionEvidence.Score"/>
    public float Score => _evidence.Score;

    public ref readonly ColorSignature Colors => ref _colors;

    /// <summary>Whether another object is in front of it.</summary>
    public bool IsOccluded { get; set; }

    public override void Advance(in TimedFrame current, SceneSetup setup)
    {
        if (_challenger is { Tracker.IsReplaced: true })
        {
            Drop(ref _challenger);
        }

        // A tracker that searches for what the detector says is gone finds whatever hid it.
        bool learn = State != TrackState.Hidden, search = learn || WasDetected || IsParked(current, setup);
        learn &= !current.IsObscured;
        _stationary.Shift(current.CameraShift);
        _active.Advance(current, search, learn, IsOccluded);
        _challenger?.Advance(current, search, learn, IsOccluded);
    }

    /// <param name="seen">The frame that the detection is from.</param>
    public void Hit(in Candidate candidate, in TimedFrame seen, double now)
    {
        // A weak detection may be of the background, whose colours would then keep the track there.
        if (!IsOccluded && !candidate.IsWeak)
        {
            _colors.Blend(candidate.Colors, (float)(1 - Math.Exp((_detectedAt - now) / _parameters.ColorMemorySeconds)));
        }

        _evidence.Add(candidate, now - _detectedAt, _parameters);
        _detectedAt = _sightedAt = now;
        _checkedAt = seen.Now;
        WasDetected = _isJustDetected = true;
        _active.Correct(candidate.Detection);
        _challenger?.Correct(candidate.Detection);
    }

    /// <summary>The detector saw its place on the frame of this time, and did not find it.</summary>
    public void Miss(double seenAt)
    {
        _checkedAt = seenAt;
        WasDetected = false;
    }

    /// <summary>Where and how soon it needs the detector.</summary>
    /// <param name="isNearLine">A wrong box or id would now cost a crossing.</param>
    public ObjectDemand Demand(double now, double restSeconds, bool isNearLine)
    {
        float size = MathF.Sqrt(_active.Box.Area);
        double age = _checkedAt - _startedAt, parkedFor = _checkedAt - _stationary.StillSince - _parameters.SettlingSeconds;
        bool isUnsure = IsOccluded || isNearLine || !WasDetected || _active.Sighting.Status != SightingStatus.Found;
        double interval = State switch
        {
            TrackState.Tentative => age / 2,
            TrackState.Hidden => Math.Clamp((_checkedAt - _detectedAt) / 2, _parameters.HiddenCheckSeconds, 1),
            _ => Math.Min(
                Math.Min(age, _parameters.TravelBetweenChecks * size / Velocity.Length()),
                isUnsure ? Math.Max(_parameters.UnsureSeconds, parkedFor / 4) : Math.Max(_parameters.SteadySeconds, parkedFor)),
        };
        interval = Math.Max(_parameters.TentativeSeconds, Math.Min(interval, restSeconds));
        return new ObjectDemand(
            _active.Box, MathF.Min(1, _parameters.CropSpreads * Spread) * size, (now - _checkedAt) / interval);
    }

    public override void Settle(in TimedFrame current, SceneSetup setup)
    {
        _visibleWhenDetected = _isJustDetected ? current.VisibleShare(_active.Box) : _visibleWhenDetected;
        _stationary.Observe(_active.Box, current.Now, _isJustDetected);
        _sightedAt = _active.Sighting.Status == SightingStatus.Lost ? _sightedAt : current.Now;
        _isUnverified = setup.DetectorIsDown
            && current.Now - _detectedAt >= Math.Min(_parameters.UnverifiedSeconds, setup.Options.DetectorTimeoutSeconds);
        State = NextState(current, setup);
        _isJustDetected = false;
        _accountedForAt = State == TrackState.Active ? current.Now : _accountedForAt;
        if (State != TrackState.Ended)
        {
            bool inView = State != TrackState.Hidden;
            _active.Settle(setup.Active, current, inView);
            _challenger?.Settle(setup.Challenger!, current, inView);
            OfferChallenger(inView ? setup.Challenger : null, current);
        }
    }

    /// <summary>Whether it was detected in one place for long enough to be confirmed, and never scored well enough.</summary>
    public bool IsClutter(double now, SceneSetup setup) =>
        State == TrackState.Tentative && !_stationary.HasMoved && Score < setup.ThresholdsFor(Class).Still
        && _detectedAt == now && now - _startedAt >= _parameters.ClutterAfterSeconds;

    /// <summary>The box ends at the picture's edge, as a detection does.</summary>
    public override TrackSnapshot Snapshot(in Frame frame) => base.Snapshot(frame) with
    {
        Box = frame.ToSource(_active.Box.Intersect(frame.Bounds) is { IsValid: true } visible ? visible : _active.Box),
        Score = Score,
        IsUnverified = _isUnverified,
    };

    private TrackState NextState(in TimedFrame current, SceneSetup setup)
    {
        if (!(current.VisibleShare(_active.Box) > 0)
            || (setup.DetectorIsDown && current.Now - _detectedAt > _parameters.AbandonedSeconds))
        {
            return TrackState.Ended;
        }

        bool isFast = Velocity.Length() > _parameters.FastAbove * MathF.Sqrt(_active.Box.Area);
        if (State == TrackState.Tentative && !_evidence.Confirms(setup, _stationary.HasMoved, isFast))
        {
            bool plausible = WasDetected || MayMiss(current, _parameters.MissedSeconds, _parameters.TentativeMissedShareOfAge);
            return plausible && setup.HasDetector && !_isUnverified ? TrackState.Tentative : TrackState.Ended;
        }

        if (IsInView(current, setup))
        {
            return TrackState.Active;
        }

        if ((IsOccluded && IsParked(current, setup))
            || (current.IsObscured && current.Now - _detectedAt < _parameters.AbandonedSeconds))
        {
            _accountedForAt = current.Now;
        }

        // However seldom a working detector runs, a track ends only after it has missed the object.
        bool detectorAgrees = !WasDetected || !setup.HasDetector || _isUnverified;
        return detectorAgrees && current.Now - _accountedForAt > setup.Options.HiddenSeconds
            ? TrackState.Ended
            : TrackState.Hidden;
    }

    private bool IsInView(in TimedFrame current, SceneSetup setup)
    {
        float visible = current.VisibleShare(_active.Box) / _visibleWhenDetected;
        if (WasDetected)
        {
            bool followed = current.Now - _sightedAt <= _parameters.CoastSeconds
                || (IsOccluded && Spread < _parameters.MostSpread);
            return _isJustDetected || (followed && visible >= _parameters.GoneBelowShare);
        }

        bool found = _active.Sighting.Status == SightingStatus.Found;
        if (found && IsParked(current, setup))
        {
            return true;
        }

        // A miss at the edge means that it is leaving.
        double allowed = IsOccluded || found ? _parameters.ExplainedMissedSeconds : _parameters.MissedSeconds;
        return State == TrackState.Active && visible >= _parameters.AtEdgeBelowShare && Spread < _parameters.MostSpread
            && MayMiss(current, allowed, _parameters.MissedShareOfAge);
    }

    /// <summary>A track may miss detections for this long, but a new one for at most this share of its age.</summary>
    private bool MayMiss(in TimedFrame current, double seconds, double shareOfAge) =>
        current.Now - _detectedAt < Math.Min(seconds, shareOfAge * (_detectedAt - _startedAt));

    private bool IsParked(in TimedFrame current, SceneSetup setup) =>
        _stationary.IsParked(_detectedAt, current.Now, setup.Options.ParkedSeconds);

    private void OfferChallenger(TrackerSlot? slot, in TimedFrame current)
    {
        if (_challenger is null && slot is not null)
        {
            _challenger = _active.Fork(slot);
            _challenger.Start(slot, current);
        }
    }
}
