using System.Drawing;
using System.Runtime.CompilerServices;

namespace Pipeline.Numerics;

/// <summary>
/// The 2-D real transform of one channel. Neighbouring columns fill the lanes; after a transposition, neighbouring
/// rows do. Where a side is no multiple of the lanes, the last block overlaps the one before it.
/// </summary>
internal sealed unsafe class PlaneTransform
{
    private readonly LineFft _alongRow, _downColumn;
    private readonly int _width, _height, _rows, _pitch;
    private readonly Rectangle _support;

    // The columns that are transformed: the support's, widened to at least one vector.
    private readonly int _firstColumn, _columns;

    // The padded image and the forward columns are written inside the support only, so they stay zero outside it.
    private readonly AlignedBuffer? _padded, _cropped;
    private readonly AlignedBuffer _forwardColumns, _inverseColumns, _line, _halves, _scratch;

    public PlaneTransform(int width, int height, Rectangle support)
    {
        _width = width;
        _height = height;
        _support = support;
        _alongRow = LineFft.Of(width);
        _downColumn = LineFft.Of(height);
        _rows = (height + 1) / 2;
        _pitch = Simd.RoundUp(_rows);
        _columns = Math.Min(width, Simd.RoundUp(support.Width));
        _firstColumn = Math.Min(support.X, width - _columns);
        _line = new AlignedBuffer(Math.Max(_alongRow.LineFloats, _downColumn.LineFloats));
        _scratch = new AlignedBuffer(2 * _line.Length);
        _halves = new AlignedBuffer(4 * Simd.MaxLanes * _pitch);
        _inverseColumns = _forwardColumns = new AlignedBuffer(2 * width * _pitch);
        if (support.Size != new Size(width, height))
        {
            _inverseColumns = new AlignedBuffer(_forwardColumns.Length);
            _padded = new AlignedBuffer(_columns * height);
            _cropped = new AlignedBuffer(_columns * height);
        }
    }

    /// <summary>A block must fit in a row of the image and in a column of the spectrum.</summary>
    public int MaxLanes => Math.Min(_width, _rows);

    private int SupportOffset => _support.Y * _columns + _support.X - _firstColumn;

    [MethodImpl(Simd.Kernel)]
    public void Forward<TV>(float* image, float* re, float* im)
        where TV : unmanaged, ILanes<TV>
    {
        if (_padded is not null)
        {
            CopySupport<TV>(image, _support.Width, _padded.Address + SupportOffset, _columns);
            image = _padded.Address;
        }

        Line line = Line.Packed<TV>(_line.Address), first = Line.Packed<TV>(_halves.Address), second = first.From(_pitch);
        for (int next = 0; next < _columns; next += 2 * TV.Count)
        {
            int x = Math.Min(next, _columns - TV.Count), partner = Math.Min(next + TV.Count, _columns - TV.Count);
            _downColumn.Forward<TV>(new Line(image + x, image + partner, _columns), line, _scratch.Address);
            RealPair.Separate<TV>(line, first, second, _height);
            for (int block = 0; block < _rows; block += TV.Count)
            {
                Line rows = Between<TV>(_forwardColumns, block).From(_firstColumn);
                int ky = Math.Min(block, _rows - TV.Count);
                Transpose<TV>(first.From(ky), rows.From(x));
                if (partner != x)
                {
                    Transpose<TV>(second.From(ky), rows.From(partner));
                }
            }
        }

        for (int block = 0; block < _rows; block += TV.Count)
        {
            int ky = Math.Min(block, _rows - TV.Count);
            _alongRow.Forward<TV>(Between<TV>(_forwardColumns, block), new Line(re + ky, im + ky, _rows), _scratch.Address);
        }

        if (_height % 2 == 0)
        {
            var firstRow = new Line(re, im, _rows);
            RealPair.SeparateAll<Lanes1>(firstRow, firstRow, MiddleRow(re, im), _width);
        }
    }

    [MethodImpl(Simd.Kernel)]
    public void Inverse<TV>(float* re, float* im, float* image)
        where TV : unmanaged, ILanes<TV>
    {
        Line line = Line.Packed<TV>(_line.Address), first = Line.Packed<TV>(_halves.Address), second = first.From(_pitch);
        for (int block = 0; block < _rows; block += TV.Count)
        {
            int ky = Math.Min(block, _rows - TV.Count);
            var bins = new Line(re + ky, im + ky, _rows);
            if (ky == 0 && _height % 2 == 0)
            {
                JoinMiddleRow<TV>(bins, MiddleRow(re, im), line);
                bins = line;
            }

            _alongRow.Inverse<TV>(bins, Between<TV>(_inverseColumns, block), _scratch.Address);
        }

        float* target = _cropped is null ? image : _cropped.Address;
        for (int next = 0; next < _columns; next += 2 * TV.Count)
        {
            int x = Math.Min(next, _columns - TV.Count), partner = Math.Min(next + TV.Count, _columns - TV.Count);
            for (int block = 0; block < _rows; block += TV.Count)
            {
                Line rows = Between<TV>(_inverseColumns, block).From(_firstColumn);
                int ky = Math.Min(block, _rows - TV.Count);
                Transpose<TV>(rows.From(x), first.From(ky));
                if (partner != x)
                {
                    Transpose<TV>(rows.From(partner), second.From(ky));
                }
            }

            RealPair.Join<TV>(first, partner != x ? second : first, line, _height, 1f / (_width * _height));
            _downColumn.Inverse<TV>(line, new Line(target + x, target + partner, _columns), _scratch.Address);
        }

        if (_cropped is not null)
        {
            CopySupport<TV>(target + SupportOffset, _columns, image, _support.Width);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Transpose<TV>(Line source, Line target)
        where TV : unmanaged, ILanes<TV>
    {
        TV.Transpose(source.Re, source.Stride, target.Re, target.Stride);
        TV.Transpose(source.Im, source.Stride, target.Im, target.Stride);
    }

    /// <summary>Copies the first block of rows, adding i times the middle row to lane 0.</summary>
    [MethodImpl(Simd.Kernel)]
    private void JoinMiddleRow<TV>(in Line bins, in Line middleRow, in Line joint)
        where TV : unmanaged, ILanes<TV>
    {
        Line source = bins, middle = middleRow, target = joint;
        TV firstLane = TV.IfGreater(TV.Indices, 0f, 0f, 1f);
        for (nint kx = 0; kx < _width; kx++)
        {
            source.Load(kx, out TV re, out TV im);
            target.Store(kx, TV.MultiplyAdd(-firstLane, middle.Im[kx], re), TV.MultiplyAdd(firstLane, middle.Re[kx], im));
        }
    }

    [MethodImpl(Simd.Kernel)]
    private void CopySupport<TV>(float* source, int sourceStride, float* target, int targetStride)
        where TV : unmanaged, ILanes<TV>
    {
        int width = _support.Width;
        for (int y = 0; y < _support.Height; y++, source += sourceStride, target += targetStride)
        {
            int x = 0;
            for (; x + TV.Count <= width; x += TV.Count)
            {
                TV.Load(source + x).Store(target + x);
            }

            for (; x < width; x++)
            {
                target[x] = source[x];
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private Line MiddleRow(float* re, float* im) => new(re + _width * _rows, im + _width * _rows, 1);

    /// <summary>A block of rows between the two steps: frequencies down, pixels along.</summary>
    [MethodImpl(Simd.Inline)]
    private Line Between<TV>(AlignedBuffer buffer, int block)
        where TV : unmanaged, ILanes<TV> => Line.Packed<TV>(buffer.Address + 2 * block * _width);
}
