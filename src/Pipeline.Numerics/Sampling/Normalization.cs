using System.Runtime.CompilerServices;

namespace Pipeline.Numerics;

/// <summary>Makes patches comparable whatever their brightness and contrast.</summary>
public static unsafe class Normalization
{
    /// <summary>A patch that varies by less than this share of its mean holds only rounding.</summary>
    private const float Rounding = 1e-5f;

    /// <summary>Gives the values mean 0 and variance 1. Values that are all alike become zeros.</summary>
    public static void Standardize(Span<float> values)
    {
        var (mean, variance) = Moments(values);
        float deviation = MathF.Sqrt(variance);
        float gain = deviation > Rounding * MathF.Abs(mean) ? 1 / deviation : 0;
        fixed (float* start = values)
        {
            Simd.Run(new Rescale(start, values.Length, mean, gain), Simd.LanesDividing(values.Length));
        }
    }

    /// <summary>Multiplies each value by its weight, such as a cosine window's.</summary>
    /// <exception cref="ArgumentException">The lengths differ.</exception>
    public static void Taper(Span<float> values, ReadOnlySpan<float> weights)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(weights.Length, values.Length);
        fixed (float* start = values, factors = weights)
        {
            Simd.Run(new Product(start, factors, values.Length), Simd.LanesDividing(values.Length));
        }
    }

    internal static (float Mean, float Variance) Moments(ReadOnlySpan<float> values)
    {
        if (values.IsEmpty)
        {
            return default;
        }

        fixed (float* start = values)
        {
            // Sums about one of the values: about zero, a bright patch's variance would be lost in rounding.
            var sums = new Sums(start, values.Length, values[values.Length / 2]);
            Simd.Run(ref sums, Simd.LanesDividing(values.Length));
            float offset = sums.Total / values.Length;
            return (values[values.Length / 2] + offset, MathF.Max(0, sums.Squares / values.Length - offset * offset));
        }
    }

    private struct Sums(float* values, int length, float origin) : IKernel
    {
        public float Total, Squares;

        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            TV total = default, squares = default, center = origin;
            for (float* at = values, end = at + length; at < end; at += TV.Count)
            {
                TV value = TV.Load(at) - center;
                total += value;
                squares += value * value;
            }

            (Total, Squares) = (total.Sum(), squares.Sum());
        }
    }

    private readonly struct Rescale(float* values, int length, float mean, float gain) : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            TV center = mean, scale = gain;
            for (float* at = values, end = at + length; at < end; at += TV.Count)
            {
                ((TV.Load(at) - center) * scale).Store(at);
            }
        }
    }

    private readonly struct Product(float* values, float* weights, int length) : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            for (float* at = values, weight = weights, end = at + length; at < end; at += TV.Count, weight += TV.Count)
            {
                (TV.Load(at) * TV.Load(weight)).Store(at);
            }
        }
    }
}
