using System.Numerics;
using System.Runtime.CompilerServices;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Drawing;

/// <summary>Red, green or blue, from 0 to 255, as a mix of video-range YUV.</summary>
internal readonly record struct ColorChannel(float FromU, float FromV)
{
    private const float LumaGain = 255f / 219, ChromaGain = 255f / 224;

    /// <summary>The three channels in the order of a model's planes.</summary>
    public static ColorChannel[] Of(ColorMatrix matrix, bool isBgr)
    {
        // Each standard is defined by the shares of red and blue in luma.
        var (kr, kb) = matrix switch
        {
            ColorMatrix.Bt709 => (0.2126f, 0.0722f),
            ColorMatrix.Bt2020 => (0.2627f, 0.0593f),
            _ => (0.299f, 0.114f),
        };
        float kg = 1 - kr - kb;
        var red = new ColorChannel(0, 2 * (1 - kr) * ChromaGain);
        var blue = new ColorChannel(2 * (1 - kb) * ChromaGain, 0);
        var green = new ColorChannel(-blue.FromU * kb / kg, -red.FromV * kr / kg);
        return isBgr ? [blue, green, red] : [red, green, blue];
    }

    /// <summary>Writes each pixel's level times <paramref name="gain"/>, plus <paramref name="offset"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Convert(
        ReadOnlySpan<float> y, ReadOnlySpan<float> u, ReadOnlySpan<float> v, float gain, float offset, Span<float> values)
    {
        float bias = -16 * LumaGain - 128 * (FromU + FromV);
        int x = 0;
        for (; x <= y.Length - Vector<float>.Count; x += Vector<float>.Count)
        {
            Vector<float> chroma = Vector.Create(u[x..]) * FromU + Vector.Create(v[x..]) * FromV + Vector.Create(bias);
            var level = Vector.ClampNative(Vector.Create(y[x..]) * LumaGain + chroma, Vector<float>.Zero, Vector.Create(255f));
            (level * gain + Vector.Create(offset)).CopyTo(values[x..]);
        }

        for (; x < y.Length; x++)
        {
            values[x] = float.ClampNative(y[x] * LumaGain + u[x] * FromU + v[x] * FromV + bias, 0, 255) * gain + offset;
        }
    }
}
