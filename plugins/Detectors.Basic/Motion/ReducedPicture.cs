using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pipeline.Abstractions;
using Plane = Pipeline.Abstractions.Plane;

namespace Detectors.Basic.Motion;

/// <summary>The mean Y, U and V of each cell. Averaging takes most of a sensor's noise away.</summary>
internal sealed class ReducedPicture(CellGrid grid)
{
    public const int ChannelCount = 3;

    // More rows of a large cell would cost time and hardly change its mean.
    private const int MostRowsPerCell = 4;

    private readonly ushort[] _sums = new ushort[grid.FrameWidth + 2 * Vector<ushort>.Count];

    public float[][] Channels { get; } = [grid.NewPlane<float>(), grid.NewPlane<float>(), grid.NewPlane<float>()];

    public void Read(in Frame frame)
    {
        Reduce(frame.Luma, grid.CellSize, Channels[0]);
        Reduce(frame.ChromaU, grid.CellSize / 2, Channels[1]);
        Reduce(frame.ChromaV, grid.CellSize / 2, Channels[2]);
    }

    private void Reduce(in Plane plane, int size, float[] means)
    {
        int rows = Math.Min(size, MostRowsPerCell), length = grid.Width * size;
        for (int y = 0; y < grid.Height; y++)
        {
            if (size is 2 or 4 && length >= Vector<byte>.Count)
            {
                ReduceSmallCells(plane.Pixels[(y * size * plane.Stride)..], plane.Stride, size, means.AsSpan(y * grid.Width));
                continue;
            }

            Array.Clear(_sums);
            for (int i = 0; i < rows; i++)
            {
                AddRow(plane.Row(y * size + (2 * i + 1) * size / (2 * rows))[..length]);
            }

            int group = size;
            for (; group % 2 == 0; group /= 2)
            {
                AddNeighbors(grid.Width * group);
            }

            WriteMeans(group, 1f / (rows * size), means.AsSpan(y * grid.Width, grid.Width));
        }
    }

    /// <summary>One row of cells of 2 or 4 pixels, summed in registers. The last vector overlaps the one before it.</summary>
    private void ReduceSmallCells(ReadOnlySpan<byte> pixels, int stride, int size, Span<float> means)
    {
        int last = grid.Width * size - Vector<byte>.Count;
        for (int next = 0; next < last + Vector<byte>.Count; next += Vector<byte>.Count)
        {
            int x = Math.Min(next, last);
            var pairs = SumPairs(pixels[x..]) + SumPairs(pixels[(x + stride)..]);
            if (size == 2)
            {
                Vector.Widen(pairs, out var low, out var high);
                (Vector.ConvertToSingle(Vector.AsVectorInt32(low)) * 0.25f).CopyTo(means[(x / 2)..]);
                (Vector.ConvertToSingle(Vector.AsVectorInt32(high)) * 0.25f).CopyTo(means[(x / 2 + Vector<float>.Count)..]);
            }
            else
            {
                pairs += SumPairs(pixels[(x + 2 * stride)..]) + SumPairs(pixels[(x + 3 * stride)..]);
                var both = Vector.AsVectorInt32(pairs);
                (Vector.ConvertToSingle((both & new Vector<int>(0xFFFF)) + (both >> 16)) * 0.0625f).CopyTo(means[(x / 4)..]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ushort> SumPairs(ReadOnlySpan<byte> pixels)
    {
        var both = new Vector<ushort>(pixels);
        return (both & new Vector<ushort>(0xFF)) + (both >> 8);
    }

    private void AddRow(ReadOnlySpan<byte> row)
    {
        var pixels = MemoryMarshal.Cast<byte, Vector<byte>>(row);
        var sums = MemoryMarshal.Cast<ushort, Vector<ushort>>(_sums.AsSpan());
        for (int i = 0; i < pixels.Length; i++)
        {
            Vector.Widen(pixels[i], out var low, out var high);
            sums[2 * i] += low;
            sums[2 * i + 1] += high;
        }

        for (int x = pixels.Length * Vector<byte>.Count; x < row.Length; x++)
        {
            _sums[x] += row[x];
        }
    }

    /// <summary>Halves the row of sums in place: read as 32-bit numbers, each holds two neighbours.</summary>
    private void AddNeighbors(int length)
    {
        var pairs = MemoryMarshal.Cast<ushort, Vector<uint>>(_sums.AsSpan());
        var halved = MemoryMarshal.Cast<ushort, Vector<ushort>>(_sums.AsSpan());
        for (int i = 0; 2 * i * Vector<ushort>.Count < length; i++)
        {
            Vector<uint> first = pairs[2 * i], second = pairs[2 * i + 1];
            halved[i] = Vector.Narrow(first + (first >> 16), second + (second >> 16));
        }
    }

    private void WriteMeans(int group, float scale, Span<float> means)
    {
        var sums = MemoryMarshal.Cast<ushort, Vector<ushort>>(_sums.AsSpan());
        var vectors = MemoryMarshal.Cast<float, Vector<float>>(means);
        int whole = group == 1 ? vectors.Length / 2 : 0;
        for (int i = 0; i < whole; i++)
        {
            Vector.Widen(sums[i], out var low, out var high);
            vectors[2 * i] = Vector.ConvertToSingle(Vector.AsVectorInt32(low)) * scale;
            vectors[2 * i + 1] = Vector.ConvertToSingle(Vector.AsVectorInt32(high)) * scale;
        }

        for (int x = whole * Vector<ushort>.Count; x < means.Length; x++)
        {
            int sum = 0;
            foreach (ushort part in _sums.AsSpan(x * group, group))
            {
                sum += part;
            }

            means[x] = sum * scale;
        }
    }
}
