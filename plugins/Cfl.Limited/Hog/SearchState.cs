using System.Numerics;
using Pipeline.Abstractions;

namespace Cfl.Limited.Hog;

/// <summary>How well one target usually matches and how far it usually moves, and so what to make of a match.</summary>
internal sealed class SearchState(HogTuning tuning, float firstStrength, Vector2 center)
{
    /// <summary>
    /// The prior's radius in target sizes: at least this, and more with the speed and for each frame without the target.
    /// </summary>
    private const float LeastRadius = 0.42f, RadiusPerSpeed = 1.3f, RadiusPerMiss = 0.08f;

    /// <summary>The same for the wider search.</summary>
    private const float LeastSweep = 2, SweepPerMiss = 0.15f;

    private const float SpeedRate = 0.15f, DecayFrames = 25, LostMarginFrames = 3;

    /// <summary>Far below the match of any picture that is not blank.</summary>
    private const float LeastUsual = 1e-3f;

    /// <summary>
    /// The share of the velocity that the next step is expected to keep, and what is left of it after each miss.
    /// </summary>
    private const float Momentum = 0.32f, MomentumPerMiss = 0.7f;

    private Vector2 _lastFound = center, _velocity;
    private float _speed = 0.2f;
    private long _frameIndex = -1, _misses = -1, _uncertainFrames, _lostFrames, _finds;
    private Distractor _distractor;
    private Box _followed;
    private Sighting _latest = new(default, 1, SightingStatus.Found);

    public float UsualStrength { get; private set; } = MathF.Max(LeastUsual, tuning.FirstUsual * firstStrength);

    /// <summary>
    /// The expected move on this frame, in pixels. It is cautious, since a hand-held camera turns back at any time.
    /// </summary>
    public Vector2 ExpectedMove => _velocity * (Momentum * MathF.Pow(MomentumPerMiss, _misses));

    /// <summary>A match's strength over what is usual for a target that does not change its appearance.</summary>
    public float Rigidity(in Match match) => match.Strength / (0.5f * MathF.Max(LeastUsual, firstStrength));

    /// <summary>The frames that have been searched.</summary>
    public long Frames { get; private set; }

    /// <summary>Whether the wider search of this frame keeps to the rim of the window, where a sudden jump lands.</summary>
    public bool SuspectsJump => _misses % 4 == 0;

    /// <summary>Counts a frame once, however often it is searched.</summary>
    public void Begin(in Frame frame)
    {
        if (frame.Index != _frameIndex)
        {
            _frameIndex = frame.Index;
            _misses++;
            Frames++;
            _uncertainFrames = _latest.Status == SightingStatus.Uncertain ? _uncertainFrames + 1 : 0;
            _lostFrames += _latest.Status == SightingStatus.Lost ? 1 : 0;
            _followed = _latest.Status == SightingStatus.Uncertain ? _latest.Box : _followed;
        }
    }

    /// <summary>
    /// A prediction that only repeats an uncertain answer is no evidence, so the prior then stays where the target was last
    /// found.
    /// </summary>
    public Prior PriorFor(Box predicted, Vector2 start, float size) => new(
        predicted == _followed ? Vector2.Lerp(_lastFound, start, 0.25f) : start,
        size * (LeastRadius + RadiusPerSpeed * _speed + RadiusPerMiss * _misses),
        Near: 1,
        tuning.DistantScore);

    /// <summary>What was seen beside the target is not the target, however like it. It may move, so this wears off.</summary>
    public Prior DistractorPrior(float size) => new(
        _distractor.Center,
        size * tuning.DistractorRadius,
        Near: 1 - tuning.DistractorDip * _distractor.Share * MathF.Exp(-_misses / DecayFrames),
        Distant: 1);

    /// <summary>One place for each frame, in a square that grows while the target is missed.</summary>
    public Vector2 SweepPoint(in Frame frame, Vector2 start, float size, float maxRadius) =>
        SweepPoint(frame, start, size * MathF.Min(maxRadius, LeastSweep + SweepPerMiss * _misses), _misses);

    /// <summary>The steps together cover a square evenly, as far as it is in the picture.</summary>
    public static Vector2 SweepPoint(in Frame frame, Vector2 start, float radius, long step)
    {
        var reach = new Vector2(radius);
        Vector2 low = Vector2.Max(start - reach, Vector2.Zero), high = Vector2.Min(start + reach, new(frame.Width, frame.Height));

        // Steps of the plastic number's inverse powers never repeat, and leave no large gap.
        return low + (high - low) * new Vector2((float)(step * 0.7548776662 % 1), (float)(step * 0.5698402910 % 1));
    }

    /// <summary>
    /// The threshold sinks while a target stays uncertain, so that a changed appearance is learned in the end. It rises once
    /// the target is lost, as clutter is then tested on every frame.
    /// A weak match may not jump, or the box would wander.
    /// </summary>
    /// <param name="jump">From the prediction to the match, in target sizes.</param>
    public SightingStatus Classify(float confidence, float jump)
    {
        float margin = confidence - tuning.LostMargin * MathF.Min(1, _lostFrames / LostMarginFrames);
        float leniency = float.Lerp(tuning.Leniency, 1, MathF.Exp(-_uncertainFrames / DecayFrames));
        return margin >= tuning.FoundAbove * leniency ? SightingStatus.Found
            : margin >= tuning.LostBelow && jump <= tuning.UncertainJump + _speed ? SightingStatus.Uncertain
            : SightingStatus.Lost;
    }

    public Sighting Report(Sighting sighting) => _latest = sighting;

    /// <param name="match">The match at that place, if there was one.</param>
    public void Confirm(Vector2 place, float size, Match? match)
    {
        Vector2 step = (place - _lastFound) / Math.Max(1, _misses + 1);
        _speed = float.Lerp(_speed, MathF.Min(2, step.Length() / size), SpeedRate);
        _velocity = match is null ? default : Vector2.Lerp(_velocity, step, 0.5f);
        _lastFound = place;
        _misses = -1;
        _lostFrames = 0;
        _followed = default;
        _frameIndex = -1;
        _latest = _latest with { Status = SightingStatus.Found };
        _distractor = match?.Distractor ?? default;
        if (match is { Strength: var seen })
        {
            float rate = MathF.Max(tuning.UsualRate, 1f / (++_finds + 1));
            UsualStrength = MathF.Max(LeastUsual, float.Lerp(UsualStrength, seen, rate));
        }
    }
}
