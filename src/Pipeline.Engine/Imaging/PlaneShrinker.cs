using System.Buffers;
using System.Drawing;
using System.Numerics;
using Plane = Pipeline.Abstractions.Plane;

namespace Pipeline.Engine.Imaging;

/// <summary>Resizes by averaging the area that each new pixel covers, so fine patterns do not alias.</summary>
internal static class PlaneShrinker
{
    // The weights of one output pixel add up to this on each axis; 255 times it still fits 16 bits.
    private const int Unit = 256;

    public static void Shrink(Plane source, Rectangle part, Span<byte> target, int width, int height)
    {
        if (part.Width == width && part.Height == height)
        {
            for (int y = 0; y < height; y++)
            {
                source.Row(part.Y + y).Slice(part.X, width).CopyTo(target[(y * width)..]);
            }

            return;
        }

        using var columns = new Taps(part.Width, width);
        using var rows = new Taps(part.Height, height);
        ushort[] rented = ArrayPool<ushort>.Shared.Rent(part.Width);
        Span<ushort> sums = rented.AsSpan(0, part.Width);
        for (int y = 0; y < height; y++)
        {
            sums.Clear();
            ReadOnlySpan<int> weights = rows.WeightsOf(y, out int first);
            for (int i = 0; i < weights.Length; i++)
            {
                AddRow(source.Row(part.Y + first + i).Slice(part.X, part.Width), (ushort)weights[i], sums);
            }

            AverageColumns(sums, columns, target.Slice(y * width, width));
        }

        ArrayPool<ushort>.Shared.Return(rented);
    }

    private static void AddRow(ReadOnlySpan<byte> row, ushort weight, Span<ushort> sums)
    {
        int x = 0;
        for (; x <= row.Length - Vector<byte>.Count; x += Vector<byte>.Count)
        {
            Vector.Widen(new Vector<byte>(row[x..]), out Vector<ushort> low, out Vector<ushort> high);
            Span<ushort> left = sums[x..], right = left[Vector<ushort>.Count..];
            (new Vector<ushort>(left) + low * weight).CopyTo(left);
            (new Vector<ushort>(right) + high * weight).CopyTo(right);
        }

        for (; x < row.Length; x++)
        {
            sums[x] += (ushort)(row[x] * weight);
        }
    }

    private static void AverageColumns(ReadOnlySpan<ushort> sums, in Taps columns, Span<byte> row)
    {
        for (int x = 0; x < row.Length; x++)
        {
            ReadOnlySpan<int> weights = columns.WeightsOf(x, out int first);
            int total = Unit * Unit / 2;
            for (int i = 0; i < weights.Length; i++)
            {
                total += weights[i] * sums[first + i];
            }

            row[x] = (byte)(total / (Unit * Unit));
        }
    }

    /// <summary>For each output pixel on one axis: its first source pixel, how many it covers, and their weights.</summary>
    private readonly struct Taps : IDisposable
    {
        private readonly int[] _table;
        private readonly int _stride;

        public Taps(int from, int to)
        {
            _stride = from / to + 4;
            _table = ArrayPool<int>.Shared.Rent(_stride * to);
            for (int i = 0; i < to; i++)
            {
                // Positions are in steps of 1 / to of a source pixel, which makes them whole.
                long start = (long)i * from;
                int first = (int)(start / to), count = (int)((start + from - 1) / to) - first + 1, given = 0;
                (_table[i * _stride], _table[i * _stride + 1]) = (first, count);
                for (int k = 0; k < count; k++)
                {
                    int covered = (int)(Math.Min(from, (first + k + 1L) * to - start) * Unit / from);
                    _table[i * _stride + 2 + k] = covered - given;
                    given = covered;
                }
            }
        }

        public ReadOnlySpan<int> WeightsOf(int pixel, out int first)
        {
            first = _table[pixel * _stride];
            return _table.AsSpan(pixel * _stride + 2, _table[pixel * _stride + 1]);
        }

        public void Dispose() => ArrayPool<int>.Shared.Return(_table);
    }
}
