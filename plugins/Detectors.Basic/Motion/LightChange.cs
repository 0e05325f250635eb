using System.Numerics;

namespace Detectors.Basic.Motion;

/// <summary>How one channel changed over the whole picture: <c>now = Gain * before + Offset</c>, give or take Noise.</summary>
/// <param name="Noise">The standard deviation of what the line leaves unexplained.</param>
internal readonly record struct LightChange(float Gain, float Offset, float Noise)
{
    // The ends of video range, where a camera clips.
    public const float Black = 16;
    public const float White = 235;

    // A line that leaves more than this share of the difference is fitting noise.
    private const float MostLeftOver = 0.75f;

    // Less than this is not worth a fit.
    private const float NegligibleNoise = 1.5f;

    private const float DeviationsPerMedianError = 1.4826f;

    public static LightChange None => new(1, 0, 0);

    public bool IsNone => Gain == 1 && Offset == 0;

    public static float Clip(float level) => float.ClampNative(level, Black, White);

    public static Vector<float> Clip(Vector<float> levels) => Vector.ClampNative(levels, new(Black), new(White));

    /// <summary>The level that the camera shows for what was <paramref name="before"/>.</summary>
    public float Apply(float before) => Clip(Gain * before + Offset);

    /// <summary>Fits the line by medians (Theil-Sen), so that objects among the samples do not bend it.</summary>
    /// <param name="likelyGain">The gain to assume when the picture is too flat to show one.</param>
    /// <param name="leastSpread">How many levels apart two samples must be to give a slope.</param>
    public static LightChange Fit(ReadOnlySpan<float> before, ReadOnlySpan<float> now, float likelyGain, float leastSpread)
    {
        LightChange none = Measure(1, 0, before, now);
        if (none.Noise < NegligibleNoise && likelyGain == 1)
        {
            return none;
        }

        Span<float> values = stackalloc float[now.Length];
        int slopes = 0;
        for (int i = 1; i < now.Length; i++)
        {
            float spread = before[i] - before[i - 1];
            if (MathF.Abs(spread) >= leastSpread)
            {
                values[slopes++] = (now[i] - now[i - 1]) / spread;
            }
        }

        float gain = slopes > now.Length / 8 ? VectorMath.Median(values[..slopes]) : likelyGain;
        for (int i = 0; i < now.Length; i++)
        {
            values[i] = now[i] - gain * before[i];
        }

        LightChange fitted = Measure(gain, VectorMath.Median(values), before, now);
        return fitted.Noise < MostLeftOver * none.Noise ? fitted : none;
    }

    private static LightChange Measure(float gain, float offset, ReadOnlySpan<float> before, ReadOnlySpan<float> now)
    {
        Span<float> errors = stackalloc float[now.Length];
        for (int i = 0; i < now.Length; i++)
        {
            errors[i] = MathF.Abs(now[i] - Clip(gain * before[i] + offset));
        }

        return new LightChange(gain, offset, DeviationsPerMedianError * VectorMath.Median(errors));
    }
}
