using System.Numerics;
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
