using System.Numerics;
using Pipeline.Abstractions;

namespace Detectors.Basic.Motion;

/// <summary>One blob followed from frame to frame, with the evidence that it is an object. Lengths are in cells.</summary>
internal struct Trail(Blob first, float logOdds)
{
    /// <summary>The score of what may yet prove an object. It opens a gate, and confirms no track.</summary>
    public const float UnprovenScore = 0.1f;

    private const float ClutterLogOdds = -7;
    private const float EvenLogOdds = 2.5f;
    private const float MostLogOdds = 8;
    private const float MissLogOddsPerSecond = 4;

    // Frames that are closer in time than this repeat each other, and share the evidence of one.
    private const float IndependentSeconds = 0.15f;

    // Standard deviations, in the blob's own sizes: of its place, of an unknown speed, and of a change of speed.
    private const float PlaceSpread = 0.25f;
    private const float SpeedSpread = 3;
    private const float TurnSpread = 0.8f;
    private const float MostSpreads = 4;

    // What an object does before it is believed: it lasts, and it travels this share of its size, or else it stands.
    private const float LeastSeconds = 0.15f;
    private const float LeastTravel = 0.2f;
    private const float LeastTravelOfScraps = 1;
    private const float LeastTravelCells = 2;
    private const float StandingSeconds = 1.5f;
    private const float StandingScore = 0.6f;

    // A small glow may be a flake or an insect. Those pass within a second, or fall (in sizes a second), or swerve (in sizes).
    private const float LeastSpeckSeconds = 0.9f;
    private const int LeastSpeckHits = 3;
    private const float MostFallSpeed = 2;
    private const float MostDetour = 1;

    // What the picture's edge has cut down to this share is leaving, and must not start a new track.
    private const float LeavingShare = 0.5f;
    private const float LeavingSeconds = 2;

    private float _fullArea = first.Box.Area;
    private Box _origin = first.Box;
    private Vector2 _velocity;
    private float _path;
    private float _age;
    private int _hits;
    private float _standing;
    private bool _hasMoved;

    public Blob Blob { get; private set; } = first;

    /// <summary>The log of the odds that its blobs are one object, and not clutter that happened to line up.</summary>
    public float LogOdds { get; private set; } = logOdds;

    public float UnseenSeconds { get; private set; }

    public float Score { get; private set; } = UnprovenScore;

    /// <summary>Whether it has ever been taken for an object.</summary>
    public bool IsBelieved { get; private set; }

    /// <summary>Whether it moves like a flake or an insect.</summary>
    public bool IsAirborne { get; private set; }

    public readonly bool IsLost => IsBelieved ? LogOdds < 0 : UnseenSeconds >= IndependentSeconds;

    /// <summary>Whether it is in the latest picture, and not just like the clutter around it.</summary>
    public readonly bool IsWorthReporting => UnseenSeconds == 0 && (IsBelieved || !Blob.IsGlow || LogOdds > ClutterLogOdds);

    public readonly Box Predicted =>
        Blob.Box with { X = Blob.Box.X + _velocity.X * UnseenSeconds, Y = Blob.Box.Y + _velocity.Y * UnseenSeconds };

    public void Advance(float seconds) => UnseenSeconds += seconds;

    public void Miss(float seconds) => LogOdds -= MissLogOddsPerSecond * seconds;

    /// <summary>The probability density, per cell, of finding it at a box: Student's t with three degrees of freedom.</summary>
    public readonly float Density(Box box)
    {
        float size = MathF.Max(Blob.Size, MathF.Sqrt(box.Area));
        float spread = size * (PlaceSpread + UnseenSeconds * (_age > 0 ? TurnSpread : SpeedSpread));
        spread += UnseenSeconds * _velocity.Length() / 4;
        float squared = Vector2.DistanceSquared(Center(Predicted), Center(box)) / (spread * spread), tail = 1 + squared / 3;
        return squared < MostSpreads * MostSpreads ? 1 / (MathF.Tau * spread * spread * tail * tail * MathF.Sqrt(tail)) : 0;
    }

    /// <param name="logRatio">The log of how much likelier the blob is as this object than as clutter.</param>
    /// <param name="inner">What reaches beyond this box may be cut by the picture's edge.</param>
    public void Hit(Blob blob, float logRatio, Box inner, bool isSpeck)
    {
        float seconds = MathF.Max(UnseenSeconds, 1e-3f), rate = _age > 0 ? seconds / (seconds + IndependentSeconds) : 1;
        Vector2 velocity = (Center(blob.Box) - Center(Blob.Box)) / seconds;
        _velocity = Vector2.Lerp(_velocity, velocity, rate);
        _path += _velocity.Length() * seconds;
        _standing = blob.IsStanding ? _standing + seconds : 0;
        float travel = blob.IsSolid ? LeastTravel : LeastTravelOfScraps;
        _hasMoved |= Travel(_origin, blob.Box, inner) >= MathF.Max(LeastTravelCells, travel * blob.Size);
        _age += seconds;
        _hits = Math.Min(_hits + 1, LeastSpeckHits);
        bool isCut = blob.Box.X < inner.X || blob.Box.Right > inner.Right
            || blob.Box.Y < inner.Y || blob.Box.Bottom > inner.Bottom;
        _fullArea = MathF.Max(blob.Box.Area, isCut ? _fullArea * MathF.Exp(-seconds / LeavingSeconds) : 0);
        Blob = blob;
        UnseenSeconds = 0;

        IsAirborne = isSpeck && !IsBelieved && IsFlying();
        LogOdds += (IsAirborne ? -MathF.Abs(logRatio) : logRatio) * MathF.Min(1, seconds / IndependentSeconds);
        LogOdds = Math.Clamp(LogOdds, -MostLogOdds, MostLogOdds);
        bool hasLasted = isSpeck ? _age >= LeastSpeckSeconds && _hits >= LeastSpeckHits : _age >= LeastSeconds;
        IsBelieved |= hasLasted && !IsAirborne && LogOdds > EvenLogOdds && (_hasMoved || _standing >= StandingSeconds);
        float probability = 1 / (1 + MathF.Exp(EvenLogOdds - LogOdds));
        bool isLeaving = blob.Box.Area < LeavingShare * _fullArea;
        Score = IsBelieved && !isLeaving ? Math.Clamp(probability, UnprovenScore, _hasMoved ? 1 : StandingScore) : UnprovenScore;
    }

    /// <summary>The trail of a blob that has split from this one.</summary>
    public readonly Trail Fork(Blob part) => this with { Blob = part, UnseenSeconds = 0, _origin = part.Box };

    public void Move(in Matrix3x2 transform)
    {
        Blob = Blob with { Box = Warp.Apply(Blob.Box, transform) };
        _origin = Warp.Apply(_origin, transform);
    }

    private readonly bool IsFlying()
    {
        Vector2 net = Center(Blob.Box) - Center(_origin);
        bool isFalling = 2 * net.Y > MathF.Abs(net.X);
        return (isFalling && _path > MostFallSpeed * Blob.Size * _age) || _path - net.Length() > MostDetour * Blob.Size;
    }

    private static Vector2 Center(Box box) => new(box.CenterX, box.CenterY);

    /// <summary>How far both of two opposite sides have gone the same way. A patch that only grows has not travelled.</summary>
    private static float Travel(Box from, Box to, Box inner) => MathF.Max(
        Travel(new(from.X, from.Right), new(to.X, to.Right), inner.X, inner.Right),
        Travel(new(from.Y, from.Bottom), new(to.Y, to.Bottom), inner.Y, inner.Bottom));

    private static float Travel(Vector2 from, Vector2 to, float low, float high)
    {
        // The picture's edge holds back one side of what enters or leaves.
        float first = to[0] - from[0], second = to[1] - from[1];
        return from[0] < low && to[0] < low ? MathF.Abs(second) / 2
            : from[1] > high && to[1] > high ? MathF.Abs(first) / 2
            : first * second > 0 ? MathF.Min(MathF.Abs(first), MathF.Abs(second)) : 0;
    }
}
