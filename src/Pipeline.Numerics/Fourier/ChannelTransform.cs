using System.Drawing;
using System.Runtime.CompilerServices;

namespace Pipeline.Numerics;

/// <summary>The 2-D real transform with a channel in each lane: down pairs of columns, then along the rows.</summary>
internal sealed unsafe class ChannelTransform
{
    private readonly LineFft _alongRow, _downColumn;
    private readonly int _width, _height, _channels, _rows;
    private readonly Rectangle _support;

    // The padded lines are written inside the support only, so they stay zero outside it.
    private readonly AlignedBuffer _paddedRow, _paddedColumn, _line, _scratch, _between;

    public ChannelTransform(int width, int height, int channels, Rectangle support)
    {
        _width = width;
        _height = height;
        _channels = channels;
        _support = support;
        _alongRow = LineFft.Of(width);
        _downColumn = LineFft.Of(height);
        _rows = (height + 1) / 2;
        _paddedRow = new AlignedBuffer(_alongRow.LineFloats);
        _paddedColumn = new AlignedBuffer(_downColumn.LineFloats);
        _line = new AlignedBuffer(Math.Max(_alongRow.LineFloats, _downColumn.LineFloats));
        _scratch = new AlignedBuffer(2 * _line.Length);
        _between = new AlignedBuffer(2 * Simd.MaxLanes * _rows * (support.Width | 1));
    }

    [MethodImpl(Simd.Kernel)]
    public void Forward<TV>(float* image, float* re, float* im)
        where TV : unmanaged, ILanes<TV>
    {
        Line line = Line.Packed<TV>(_line.Address);
        for (int channel = 0; channel < _channels; channel += TV.Count)
        {
            for (int x = 0; x < _support.Width; x += 2)
            {
                int partner = Math.Min(x + 1, _support.Width - 1);
                Line columns = Pad<TV>(Columns(image + channel, x, partner), _paddedColumn, _support.Y, _support.Height, _height);
                _downColumn.Forward<TV>(columns, line, _scratch.Address);
                RealPair.Separate<TV>(line, BetweenColumn<TV>(x), BetweenColumn<TV>(partner), _height);
            }

            for (int ky = 0; ky < _rows; ky++)
            {
                Line row = Pad<TV>(BetweenRow<TV>(ky), _paddedRow, _support.X, _support.Width, _width);
                Line bins = BinRow(re + channel, im + channel, ky);
                bool holdsMiddleRow = ky == 0 && _height % 2 == 0;
                _alongRow.Forward<TV>(row, holdsMiddleRow ? line : bins, _scratch.Address);
                if (holdsMiddleRow)
                {
                    RealPair.SeparateAll<TV>(line, bins, MiddleRow(re + channel, im + channel), _width);
                }
            }
        }
    }

    [MethodImpl(Simd.Kernel)]
    public void Inverse<TV>(float* re, float* im, float* image)
        where TV : unmanaged, ILanes<TV>
    {
        Line line = Line.Packed<TV>(_line.Address);
        for (int channel = 0; channel < _channels; channel += TV.Count)
        {
            for (int ky = 0; ky < _rows; ky++)
            {
                Line bins = BinRow(re + channel, im + channel, ky);
                if (ky == 0 && _height % 2 == 0)
                {
                    RealPair.JoinAll<TV>(bins, MiddleRow(re + channel, im + channel), line, _width);
                    bins = line;
                }

                InverseCropped<TV>(_alongRow, bins, BetweenRow<TV>(ky), _support.X, _support.Width);
            }

            for (int x = 0; x < _support.Width; x += 2)
            {
                int partner = Math.Min(x + 1, _support.Width - 1);
                RealPair.Join<TV>(BetweenColumn<TV>(x), BetweenColumn<TV>(partner), line, _height, 1f / (_width * _height));
                InverseCropped<TV>(_downColumn, line, Columns(image + channel, x, partner), _support.Y, _support.Height);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Line Pad<TV>(Line values, AlignedBuffer zeros, int start, int count, int length)
        where TV : unmanaged, ILanes<TV>
    {
        if (count == length)
        {
            return values;
        }

        Line padded = Line.Packed<TV>(zeros.Address);
        values.CopyTo<TV>(padded.From(start), count);
        return padded;
    }

    [MethodImpl(Simd.Inline)]
    private void InverseCropped<TV>(LineFft fft, Line source, Line target, int start, int count)
        where TV : unmanaged, ILanes<TV>
    {
        Line whole = count == fft.Length ? target : Line.Packed<TV>(_line.Address);
        fft.Inverse<TV>(source, whole, _scratch.Address);
        if (count != fft.Length)
        {
            whole.From(start).CopyTo<TV>(target, count);
        }
    }

    [MethodImpl(Simd.Inline)]
    private Line Columns(float* image, int x, int partner) =>
        new(image + x * _channels, image + partner * _channels, _support.Width * _channels);

    [MethodImpl(Simd.Inline)]
    private Line BinRow(float* re, float* im, int ky) => new(re + ky * _channels, im + ky * _channels, _rows * _channels);

    [MethodImpl(Simd.Inline)]
    private Line MiddleRow(float* re, float* im) =>
        new(re + _width * _rows * _channels, im + _width * _rows * _channels, _channels);

    // An odd number of cells in a row spreads a column over the cache's sets.
    [MethodImpl(Simd.Inline)]
    private Line BetweenRow<TV>(int ky)
        where TV : unmanaged, ILanes<TV> => Line.Packed<TV>(_between.Address).From(ky * (_support.Width | 1));

    [MethodImpl(Simd.Inline)]
    private Line BetweenColumn<TV>(int x)
        where TV : unmanaged, ILanes<TV>
    {
        Line cell = Line.Packed<TV>(_between.Address).From(x);
        return new Line(cell.Re, cell.Im, cell.Stride * (_support.Width | 1));
    }
}
