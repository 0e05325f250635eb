using Pipeline.Abstractions;
using Pipeline.Engine.Tracking.Following;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Tracking;

/// <summary>A track that was started from a given box. A detector can neither move it nor end it.</summary>
internal sealed class ManualTrack : Track
{
    private readonly ManualEstimator _active;
    private ManualEstimator? _challenger;
    private (long Index, TimeSpan Timestamp)? _startedOn;
    private (int Width, int Height) _size;
    private double? _lostSince;

    public ManualTrack(long id, in TimedFrame current, Box box, SceneSetup setup)
        : base(id)
    {
        State = TrackState.Active;
        _startedOn = (current.Frame.Index, current.Frame.Timestamp);
        _size = (current.Frame.Width, current.Frame.Height);
        _active = new ManualEstimator(setup.Active, box);
        _active.Start(setup.Active, current);
        OfferChallenger(setup.Challenger, current);
    }

    public override string Class => "target";

    public override BoxEstimator Active => _active;

    public override BoxEstimator? Challenger => _challenger;

    public override void Advance(in TimedFrame current, SceneSetup setup)
    {
        Frame frame = current.Frame;
        bool resized = _size != (frame.Width, frame.Height);
        if (resized || _challenger is { Tracker.IsReplaced: true })
        {
            Drop(ref _challenger);
        }

        if (resized)
        {
            _active.Resize(setup.Active, current, (float)frame.Width / _size.Width, (float)frame.Height / _size.Height);
        }
        else if (_startedOn != (frame.Index, frame.Timestamp))
        {
            _active.Advance(setup.Active, current);
            _challenger?.Advance(setup.Challenger!, current);
        }

        _startedOn = null;
        _size = (frame.Width, frame.Height);
        OfferChallenger(setup.Challenger, current);
    }

    public void NoteDetector(bool detected) => WasDetected = detected;

    public override void Settle(in TimedFrame current, SceneSetup setup)
    {
        _lostSince = _active.IsLost ? _lostSince ?? current.Now : null;
        State = _lostSince is null ? TrackState.Active
            : current.Now - _lostSince >= setup.Options.TargetLostSeconds ? TrackState.Ended
            : TrackState.Hidden;
    }

    /// <summary>A new challenger starts on the active tracker's box, as soon as that shows the target.</summary>
    private void OfferChallenger(TrackerSlot? slot, in TimedFrame current)
    {
        if (_challenger is null && slot is not null && !_active.IsLost)
        {
            _challenger = new ManualEstimator(slot, _active.Box);
            _challenger.Start(slot, current);
        }
    }
}
