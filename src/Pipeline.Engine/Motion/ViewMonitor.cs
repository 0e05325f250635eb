using System.Numerics;
using System.Runtime.CompilerServices;

namespace Pipeline.Engine.Motion;

internal enum ViewState
{
    Steady,

    /// <summary>The camera pans or zooms.</summary>
    Moving,

    /// <summary>The picture has lost most of its detail: it is covered, dark or dazzled.</summary>
    Obscured,

    /// <summary>The camera stands still, and shows another view than before.</summary>
    TurnedAway,
}

/// <summary>What a camera's picture is doing as a whole.</summary>
/// <param name="IsLost">It has been obscured or turned away for a while.</param>
/// <param name="Offset">How far shaking has put the picture from its resting place, in the frame's pixels.</param>
internal readonly record struct ViewStatus(ViewState State, bool IsLost = false, Vector2 Offset = default);

/// <summary>
/// Compares a camera's picture with its usual view. It goes by where the edges are, which a change of light or a switch
/// to infrared leaves in place. The usual view follows slow changes, such as dusk.
/// </summary>
internal sealed class ViewMonitor(LumaGrid grid)
{
    private const double CheckSeconds = 0.2;
    private const double LearnSeconds = 20;
    private const double EstablishSeconds = 1;
    private const double LostAfterSeconds = 10;
    private const double AcceptAfterSeconds = 300;

    // Edges are summed over squares of this many cells a side, so that shaking does not move them.
    private const int Pool = 2;
    private const float ObscuredBelowShare = 0.3f;
    private const float SameViewCorrelation = 0.3f;

    // A view says nothing unless this share of its squares has this much of an edge above its noise, in grey levels.
    private const float LeastDetailedShare = 0.3f;
    private const float LeastEdge = 2;

    private readonly float[] _edges = new float[SquaresOf(grid)];
    private readonly float[] _usual = new float[SquaresOf(grid)];

    // What noise adds to each square's edges, judged by how its cells change from one check to the next.
    private readonly float[] _noise = new float[SquaresOf(grid)];
    private readonly float[] _usualNoise = new float[SquaresOf(grid)];
    private float[]? _checkedValues;
    private double _checkedAt = double.NegativeInfinity;
    private double _learnedSeconds;
    private double? _wrongSince;
    private double _steadySince;
    private ViewState _seen;

    /// <summary>Call it after the grid has read a frame, and the camera's motion has been updated.</summary>
    public ViewStatus Update(double now, CameraMotion motion)
    {
        _steadySince = motion.IsMoving ? now : _steadySince;
        if (now - _checkedAt >= CheckSeconds)
        {
            bool knowsNoise = _checkedValues is not null;
            MeasureEdges();
            _seen = _learnedSeconds < EstablishSeconds ? ViewState.Steady : Compare();
            if (_seen == ViewState.TurnedAway && now - Math.Max(_wrongSince ?? now, _steadySince) >= AcceptAfterSeconds)
            {
                _seen = ViewState.Steady;
                _learnedSeconds = 0;
            }

            _wrongSince = _seen == ViewState.Steady ? null : _wrongSince ?? now;
            if (_seen == ViewState.Steady && !motion.IsMoving && knowsNoise)
            {
                Learn(Math.Min(now - _checkedAt, EstablishSeconds / 2));
            }

            _checkedAt = now;
        }

        ViewState state = motion.IsMoving && _seen != ViewState.Obscured ? ViewState.Moving : _seen;
        return new ViewStatus(state, now - _wrongSince >= LostAfterSeconds, motion.Offset);
    }

    private static int SquaresOf(LumaGrid grid) => Math.Max(0, grid.Width - 1) / Pool * (Math.Max(0, grid.Height - 1) / Pool);

    private void Learn(double seconds)
    {
        _learnedSeconds = Math.Min(LearnSeconds, _learnedSeconds + seconds);
        float rate = (float)(seconds / _learnedSeconds);
        for (int i = 0; i < _usual.Length; i++)
        {
            _usual[i] += rate * (_edges[i] - _usual[i]);
            _usualNoise[i] += rate * (_noise[i] - _usualNoise[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureEdges()
    {
        int width = (grid.Width - 1) / Pool;
        _checkedValues ??= [.. grid.Values];
        Array.Clear(_edges);
        Array.Clear(_noise);
        for (int y = 0; _edges.Length > 0 && y < _edges.Length / width * Pool; y++)
        {
            ReadOnlySpan<float> row = grid.Values.AsSpan(y * grid.Width, grid.Width);
            ReadOnlySpan<float> below = grid.Values.AsSpan((y + 1) * grid.Width, grid.Width);
            ReadOnlySpan<float> before = _checkedValues.AsSpan(y * grid.Width, grid.Width);
            Span<float> squares = _edges.AsSpan(y / Pool * width, width), noise = _noise.AsSpan(y / Pool * width, width);
            for (int x = 0; x < width * Pool; x++)
            {
                squares[x / Pool] += (MathF.Abs(row[x + 1] - row[x]) + MathF.Abs(below[x] - row[x])) * (1f / (Pool * Pool));
                noise[x / Pool] += MathF.Abs(row[x] - before[x]) * (2f / (Pool * Pool));
            }
        }

        grid.Values.CopyTo(_checkedValues, 0);
    }

    private ViewState Compare()
    {
        // Roots keep a few strong edges, such as a lamp's or a lorry's, from deciding alone.
        double present = 0, usual = 0, presentRoots = 0, usualRoots = 0, products = 0;
        int detailed = 0, count = _edges.Length;
        for (int i = 0; i < count; i++)
        {
            float a = MathF.Sqrt(_edges[i]), b = MathF.Sqrt(_usual[i]);
            present += _edges[i];
            usual += _usual[i];
            presentRoots += a;
            usualRoots += b;
            products += a * b;
            detailed += _usual[i] >= LeastEdge + _usualNoise[i] ? 1 : 0;
        }

        double covariance = products - presentRoots * usualRoots / count;
        double variances = (present - presentRoots * presentRoots / count) * (usual - usualRoots * usualRoots / count);
        return detailed <= LeastDetailedShare * count ? ViewState.Steady
            : present < ObscuredBelowShare * usual ? ViewState.Obscured
            : covariance < SameViewCorrelation * Math.Sqrt(variances) ? ViewState.TurnedAway
            : ViewState.Steady;
    }
}
