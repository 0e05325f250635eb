using Pipeline.Abstractions;
using Pipeline.Engine.Tracking.Following;
using Pipeline.Engine.Tracking.Matching;

namespace Pipeline.Engine.Tracking;

/// <summary>A track that a detector started: tentative until it is believed, then active or hidden until it ends.</summary>
internal sealed class DetectedTrack : Track
{
    // How long a track stays active when its tracker has lost it, and when the detector has missed it.
    // A miss is explained when another object is in front, or when the tracker is sure.
    private const double CoastSeconds = 0.5;
    private const double MissedSeconds = 0.2;
    private const double ExplainedMissedSeconds = 1;
    private const double MissedShareOfAge = 0.6;
    private const double TentativeMissedShareOfAge = 0.25;
    private const float VaguestSpread = 0.5f;

    // How much of the box lies in the picture, as a share of how much did when it was last detected.
    private const float GoneBelowShare = 0.7f;
    private const float AtEdgeBelowShare = 0.95f;

    private const double ColorMemorySeconds = 1;

    private readonly KalmanEstimator _active;
    private readonly double _startedAt;
    private KalmanEstimator? _challenger;
    private ColorSignature _colors;
    private DetectionEvidence _evidence;
    private StationaryState _stationary;
    private float _visibleWhenDetected = 1;
    private double _detectedAt, _sightedAt, _accountedForAt;

    /// <param name="seen">The frame that the detection is from.</param>
    public DetectedTrack(long id, in TimedFrame seen, in Candidate first, SceneSetup setup)
        : base(id)
    {
        _startedAt = _detectedAt = _sightedAt = _accountedForAt = seen.Now;
        _colors = first.Colors;
        _evidence = new DetectionEvidence(first);
        _stationary = new StationaryState(first.Box, seen.Now);
        WasDetected = true;
        _active = new KalmanEstimator(setup.Active, first.Box, seen.Now);
        _active.Start(setup.Active, seen);
        OfferChallenger(setup.Challenger, seen);
    }

    public override string Class => _evidence.Class;

    public override BoxEstimator Active => _active;

    public override BoxEstimator? Challenger => _challenger;

    /// <inheritdoc cref="KalmanFilter.Spread"/>
    public float Spread => _active.Spread;

    public ref readonly ColorSignature Colors => ref _colors;

    /// <summary>Whether another object is in front of it.</summary>
    public bool IsCovered { get; set; }

    public override void Advance(in TimedFrame current, SceneSetup setup)
    {
        if (_challenger is { Tracker.IsReplaced: true })
        {
            Drop(ref _challenger);
        }

        // A tracker that searches for what the detector says is gone finds whatever hid it.
        bool learn = State != TrackState.Hidden, search = learn || WasDetected || IsParked(current, setup);
        _active.Advance(current, search, learn, IsCovered);
        _challenger?.Advance(current, search, learn, IsCovered);
    }

    public void Hit(in Candidate candidate, double now)
    {
        if (!IsCovered)
        {
            _colors.Blend(candidate.Colors, (float)(1 - Math.Exp((_detectedAt - now) / ColorMemorySeconds)));
        }

        _evidence.Add(candidate, now - _detectedAt);
        _detectedAt = now;
        _sightedAt = now;
        WasDetected = true;
        _active.Correct(candidate.Detection);
        _challenger?.Correct(candidate.Detection);
    }

    public void Miss() => WasDetected = false;

    public override void Settle(in TimedFrame current, SceneSetup setup)
    {
        _visibleWhenDetected = _detectedAt == current.Now ? current.VisibleShare(_active.Box) : _visibleWhenDetected;
        _stationary.Observe(_active.Box, current.Now);
        _sightedAt = _active.Sighting.Status == SightingStatus.Lost ? _sightedAt : current.Now;
        State = NextState(current, setup);
        _accountedForAt = State == TrackState.Active ? current.Now : _accountedForAt;
        if (State != TrackState.Ended)
        {
            bool inView = State != TrackState.Hidden;
            _active.Settle(setup.Active, current, inView);
            _challenger?.Settle(setup.Challenger!, current, inView);
            OfferChallenger(inView ? setup.Challenger : null, current);
        }
    }

    private TrackState NextState(in TimedFrame current, SceneSetup setup)
    {
        if (!(current.VisibleShare(_active.Box) > 0))
        {
            return TrackState.Ended;
        }

        if (State == TrackState.Tentative && !_evidence.Confirms(setup.Options))
        {
            bool plausible = WasDetected || IsForgiven(current, MissedSeconds, TentativeMissedShareOfAge);
            return plausible && setup.HasDetector ? TrackState.Tentative : TrackState.Ended;
        }

        if (IsInView(current, setup))
        {
            return TrackState.Active;
        }

        if (IsCovered && IsParked(current, setup))
        {
            _accountedForAt = current.Now;
        }

        // However seldom the detector looks, it has the last word.
        bool detectorAgrees = !WasDetected || !setup.HasDetector;
        return detectorAgrees && current.Now - _accountedForAt > setup.Options.HiddenSeconds
            ? TrackState.Ended
            : TrackState.Hidden;
    }

    private bool IsInView(in TimedFrame current, SceneSetup setup)
    {
        float visible = current.VisibleShare(_active.Box) / _visibleWhenDetected;
        if (WasDetected)
        {
            bool followed = current.Now - _sightedAt <= CoastSeconds || (IsCovered && Spread < VaguestSpread);
            return _detectedAt == current.Now || (followed && visible >= GoneBelowShare);
        }

        bool found = _active.Sighting.Status == SightingStatus.Found;
        if (found && IsParked(current, setup))
        {
            return true;
        }

        // A miss at the edge means that it is leaving.
        return State == TrackState.Active && visible >= AtEdgeBelowShare && Spread < VaguestSpread
            && IsForgiven(current, IsCovered || found ? ExplainedMissedSeconds : MissedSeconds, MissedShareOfAge);
    }

    /// <summary>Misses are forgiven for a while, but a young track has earned little.</summary>
    private bool IsForgiven(in TimedFrame current, double seconds, double shareOfAge) =>
        current.Now - _detectedAt < Math.Min(seconds, shareOfAge * (_detectedAt - _startedAt));

    private bool IsParked(in TimedFrame current, SceneSetup setup) =>
        _stationary.Holds(_detectedAt, current.Now, setup.Options.ParkedSeconds);

    private void OfferChallenger(TrackerSlot? slot, in TimedFrame current)
    {
        if (_challenger is null && slot is not null)
        {
            _challenger = _active.Fork(slot);
            _challenger.Start(slot, current);
        }
    }
}
