using System.Numerics.Tensors;
using Detectors.Onnx.Drawing;
using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Detectors.Onnx.Tracking;

/// <summary>Draws a square of a frame as planes of blue, green and red from 0 to 255.</summary>
internal sealed class SquareCrop(int maxSide)
{
    /// <summary>In the frame's pixels. A smaller crop would hold nothing to recognise.</summary>
    private const float SmallestSide = 12;

    private readonly float[] _yuv = new float[3 * maxSide * maxSide];

    public float[] Pixels { get; } = new float[3 * maxSide * maxSide];

    /// <summary>The side of the square that holds a box and the margin that the network was trained with.</summary>
    public static float ContextSide(Box box)
    {
        float margin = (box.Width + box.Height) / 2;
        return MathF.Sqrt(box.Width + margin) * MathF.Sqrt(box.Height + margin);
    }

    public static Box Around(Box box, float contextSides)
    {
        float side = contextSides * MathF.Max(SmallestSide, ContextSide(box));
        return Box.FromCenter(box.CenterX, box.CenterY, side, side);
    }

    public void Draw(in Frame frame, Box region, int side)
    {
        int area = side * side;
        Span<float> y = _yuv.AsSpan(0, area), u = _yuv.AsSpan(area, area), v = _yuv.AsSpan(2 * area, area);
        PatchSampler.Sample(frame.Luma, region, y, side, side);
        PatchSampler.Sample(frame.ChromaU, region.Scale(0.5f, 0.5f), u, side, side);
        PatchSampler.Sample(frame.ChromaV, region.Scale(0.5f, 0.5f), v, side, side);
        Range columns = InFrame(region.X, region.Width, frame.Width, side);
        Range rows = InFrame(region.Y, region.Height, frame.Height, side);
        ColorChannel[] channels = ColorChannel.Of(frame.ColorMatrix, isBgr: true);
        for (int i = 0; i < channels.Length; i++)
        {
            Span<float> plane = Pixels.AsSpan(i * area, area);
            channels[i].Convert(y, u, v, gain: 1, offset: 0, plane);
            Pad(plane, side, columns, rows);
        }
    }

    private static Range InFrame(float start, float length, int frameLength, int side)
    {
        int Place(float edge) => (int)Math.Clamp(MathF.Round((edge - start) / length * side), 0, side);
        return Place(0)..Place(frameLength);
    }

    /// <summary>The network was trained with the mean colour beyond the picture, where the sampler repeats the edge.</summary>
    private static void Pad(Span<float> plane, int side, Range columns, Range rows)
    {
        float mean = TensorPrimitives.Sum<float>(plane) / plane.Length;
        plane[..(rows.Start.Value * side)].Fill(mean);
        plane[(rows.End.Value * side)..].Fill(mean);
        for (int y = rows.Start.Value; y < rows.End.Value; y++)
        {
            Span<float> row = plane.Slice(y * side, side);
            row[..columns.Start].Fill(mean);
            row[columns.End..].Fill(mean);
        }
    }
}
