using System.Buffers;
using System.Drawing;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Drawing;

/// <summary>Resizes part of a plane, one output row at a time: first down the columns, then along the row.</summary>
internal readonly struct PlaneResizer : IDisposable
{
    private readonly Rectangle _source;
    private readonly ResizeTaps _columns;
    private readonly ResizeTaps _rows;
    private readonly float[] _line;

    /// <param name="area">In the plane's pixels. In a chroma plane its edges can lie halfway across one.</param>
    public PlaneResizer(RectangleF area, Size size, bool averages)
    {
        _source = Rectangle.FromLTRB(
            (int)area.Left, (int)area.Top, (int)MathF.Ceiling(area.Right), (int)MathF.Ceiling(area.Bottom));
        _columns = new ResizeTaps(size.Width, area.X - _source.X, area.Width / size.Width, _source.Width, averages);
        _rows = new ResizeTaps(size.Height, area.Y - _source.Y, area.Height / size.Height, _source.Height, averages);
        _line = ArrayPool<float>.Shared.Rent(_source.Width);
    }

    public void ReadRow(in Plane plane, int row, Span<float> values)
    {
        Span<float> line = _line.AsSpan(0, _source.Width);
        line.Clear();
        for (int tap = 0; tap < _rows.Count; tap++)
        {
            if (_rows.Weights(tap)[row] is > 0 and float weight)
            {
                AddRow(plane.Row(_source.Y + _rows.Starts[row] + tap).Slice(_source.X, line.Length), weight, line);
            }
        }

        values.Clear();
        for (int tap = 0; tap < _columns.Count; tap++)
        {
            AddColumns(line[tap..], _columns.Starts, _columns.Weights(tap), values[.._columns.Starts.Length]);
        }
    }

    public void Dispose()
    {
        _columns.Dispose();
        _rows.Dispose();
        ArrayPool<float>.Shared.Return(_line);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void AddRow(ReadOnlySpan<byte> pixels, float weight, Span<float> sums)
    {
        int x = 0;

        // The two spans have one length, and each loop stops a whole vector before it.
        fixed (byte* source = pixels)
        fixed (float* sum = sums)
        {
            for (; Avx2.IsSupported && x <= sums.Length - 8; x += 8)
            {
                Vector256<float> levels = Vector256.ConvertToSingle(Avx2.ConvertToVector256Int32(source + x));
                (Vector256.Load(sum + x) + levels * weight).Store(sum + x);
            }

            for (; Vector128.IsHardwareAccelerated && x <= sums.Length - 4; x += 4)
            {
                Vector128<byte> four = Vector128.CreateScalar(Unsafe.ReadUnaligned<uint>(source + x)).AsByte();
                Vector128<float> levels = Vector128.ConvertToSingle(Vector128.WidenLower(Vector128.WidenLower(four)).AsInt32());
                (Vector128.Load(sum + x) + levels * weight).Store(sum + x);
            }
        }

        for (; x < sums.Length; x++)
        {
            sums[x] += pixels[x] * weight;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void AddColumns(
        ReadOnlySpan<float> line, ReadOnlySpan<int> starts, ReadOnlySpan<float> weights, Span<float> sums)
    {
        int x = 0;

        // The last three spans have one length, and every run of taps lies inside the line.
        fixed (float* source = line, weight = weights, sum = sums)
        fixed (int* start = starts)
        {
            for (; Vector128.IsHardwareAccelerated && x <= sums.Length - 4; x += 4)
            {
                var levels = Vector128.Create(source[start[x]], source[start[x + 1]], source[start[x + 2]], source[start[x + 3]]);
                (Vector128.Load(sum + x) + levels * Vector128.Load(weight + x)).Store(sum + x);
            }
        }

        for (; x < sums.Length; x++)
        {
            sums[x] += line[starts[x]] * weights[x];
        }
    }
}
