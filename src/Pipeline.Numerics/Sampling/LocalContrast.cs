using System.Runtime.CompilerServices;

namespace Pipeline.Numerics;

/// <summary>
/// Subtracts from each value the mean of its neighbourhood and divides by the contrast there, so that a faint
/// texture counts as much as a strong edge beside it. An instance serves one thread at a time.
/// </summary>
/// <remarks>The neighbourhood's weights fall exponentially, which costs the same at any radius.</remarks>
public sealed unsafe class LocalContrast
{
    private readonly int _width, _height, _maxLanes;
    private readonly float _decay, _floor;
    private readonly AlignedBuffer _smooth, _transposed;

    /// <summary>Prepares for patches of one size.</summary>
    /// <param name="width">The values in a row.</param>
    /// <param name="height">The number of rows.</param>
    /// <param name="radius">The standard deviation of the neighbourhood's weights along each axis, in cells.</param>
    /// <param name="floor">The contrast, in the patch's units, below which detail is taken for noise and stays small.</param>
    public LocalContrast(int width, int height, float radius, float floor)
        : this(width, height, radius, floor, Simd.MaxLanes)
    {
    }

    internal LocalContrast(int width, int height, float radius, float floor, int maxLanes)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(radius);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(floor);
        _width = width;
        _height = height;
        _floor = floor;
        _maxLanes = Math.Min(maxLanes, Simd.LanesDividing(width | height));

        // Weights d^|n| have the variance 2d / (1 - d)^2.
        float variance = radius * radius;
        _decay = variance / (variance + 1 + MathF.Sqrt(2 * variance + 1));
        _smooth = new AlignedBuffer(checked(width * height));
        _transposed = new AlignedBuffer(_smooth.Length);
    }

    /// <summary>Normalises <paramref name="patch"/> in place.</summary>
    /// <exception cref="ArgumentException">The patch has another size.</exception>
    public void Apply(Span<float> patch)
    {
        Grid.Require(patch, _width, _height);
        fixed (float* values = patch)
        {
            Simd.Run(new Normalize(this, values), _maxLanes);
        }

        GC.KeepAlive(this);
    }

    /// <summary>Blurs both axes into the smooth buffer, which may be the source.</summary>
    [MethodImpl(Simd.Inline)]
    private void Blur<TV>(float* source)
        where TV : unmanaged, ILanes<TV>
    {
        BlurDown<TV>(source, _smooth.Address, _width, _height);
        Transpose<TV>(_smooth.Address, _transposed.Address, _width, _height);
        BlurDown<TV>(_transposed.Address, _transposed.Address, _height, _width);
        Transpose<TV>(_transposed.Address, _smooth.Address, _height, _width);
    }

    /// <summary>A running average down the columns, then back up.</summary>
    [MethodImpl(Simd.Inline)]
    private void BlurDown<TV>(float* source, float* target, nint width, nint height)
        where TV : unmanaged, ILanes<TV>
    {
        float* lastRow = target + (height - 1) * width;
        RunningAverage<TV>(source, target, width, height, width);
        RunningAverage<TV>(lastRow, lastRow, width, height, -width);
    }

    /// <summary>Each step waits for the one before, so four blocks of columns go together; the last may repeat.</summary>
    [MethodImpl(Simd.Kernel)]
    private void RunningAverage<TV>(float* source, float* target, nint width, nint height, nint step)
        where TV : unmanaged, ILanes<TV>
    {
        TV keep = _decay, take = 1 - _decay;
        for (nint a = 0, last = width - TV.Count; a < width; a += 4 * TV.Count)
        {
            nint b = Math.Min(a + TV.Count, last), c = Math.Min(b + TV.Count, last), d = Math.Min(c + TV.Count, last);
            float* from = source, to = target;
            TV meanA = TV.Load(from + a), meanB = TV.Load(from + b), meanC = TV.Load(from + c), meanD = TV.Load(from + d);
            for (nint y = 0; y < height; y++, from += step, to += step)
            {
                meanA = TV.MultiplyAdd(meanA, keep, TV.Load(from + a) * take);
                meanB = TV.MultiplyAdd(meanB, keep, TV.Load(from + b) * take);
                meanC = TV.MultiplyAdd(meanC, keep, TV.Load(from + c) * take);
                meanD = TV.MultiplyAdd(meanD, keep, TV.Load(from + d) * take);
                meanA.Store(to + a);
                meanB.Store(to + b);
                meanC.Store(to + c);
                meanD.Store(to + d);
            }
        }
    }

    [MethodImpl(Simd.Kernel)]
    private static void Transpose<TV>(float* source, float* target, nint width, nint height)
        where TV : unmanaged, ILanes<TV>
    {
        for (nint y = 0; y < height; y += TV.Count)
        {
            for (nint x = 0; x < width; x += TV.Count)
            {
                TV.Transpose(source + y * width + x, width, target + x * height + y, height);
            }
        }
    }

    private readonly struct Normalize(LocalContrast owner, float* patch) : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            float* values = patch, smooth = owner._smooth.Address;
            nint length = owner._smooth.Length;
            TV floor = owner._floor * owner._floor;

            owner.Blur<TV>(values);
            for (nint i = 0; i < length; i += TV.Count)
            {
                TV detail = TV.Load(values + i) - TV.Load(smooth + i);
                detail.Store(values + i);
                TV.MultiplyAdd(detail, detail, floor).Store(smooth + i);
            }

            owner.Blur<TV>(smooth);
            for (nint i = 0; i < length; i += TV.Count)
            {
                (TV.Load(values + i) / TV.Sqrt(TV.Load(smooth + i))).Store(values + i);
            }
        }
    }
}
