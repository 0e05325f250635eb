using System.Runtime.CompilerServices;

namespace Pipeline.Numerics;

/// <summary>
/// Adds gradients up into cells, with a bin in each lane. A table holds the votes of a unit gradient for each direction,
/// so a pixel costs one multiply-add, and no arctangent or square root.
/// </summary>
internal sealed unsafe class GradientVotes
{
    /// <summary>Directions are told apart by their place on the diamond |dx| + |dy| = 1, in this many steps.</summary>
    public const int Directions = 128;

    private const int Cell = GradientHistograms.CellSize;
    private const int Group = Simd.MaxLanes;

    /// <summary>Added to a smaller number, this leaves the nearest integer in the float's low bits.</summary>
    private const float IntegerBias = 1 << 23;

    private readonly int _columns, _rows, _channels, _pitch;
    private readonly AlignedBuffer _table, _band, _pending;

    public GradientVotes(int columns, int rows, int unsignedBins, int signedBins)
    {
        _columns = columns;
        _rows = rows;
        _channels = Simd.RoundUp(unsignedBins + signedBins);
        _pitch = Simd.RoundUp(columns * Cell) + 2 * Group;
        _band = new AlignedBuffer(2 * Cell * _pitch);
        _pending = new AlignedBuffer(columns * _channels);
        _table = new AlignedBuffer(Directions * _channels);
        for (int direction = 0; direction < Directions; direction++)
        {
            float place = 4f * direction / Directions - 1;
            float dy = place <= 1 ? place : 2 - place, dx = (place <= 1 ? 1 : -1) * (1 - MathF.Abs(dy));
            float turns = MathF.Atan2(dy, dx) / MathF.Tau;
            for (int bin = 0; bin < unsignedBins + signedBins; bin++)
            {
                float distance = bin < unsignedBins
                    ? MathF.IEEERemainder(2 * turns * unsignedBins - bin, unsignedBins)
                    : MathF.IEEERemainder(turns * signedBins - (bin - unsignedBins), signedBins);
                _table.Span[(int)TableStart(bin) + direction * Group] = float.Hypot(dx, dy) * MathF.Max(
                    0, 1 - MathF.Abs(distance));
            }
        }
    }

    /// <summary>Works down the bands of four pixel rows that lie between the centres of two rows of cells.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Count<TV>(float* patch, float* cells)
        where TV : unmanaged, ILanes<TV>
    {
        for (int band = 0; band <= _rows; band++)
        {
            for (int row = 0; row < Cell; row++)
            {
                Measure<TV>(patch, band * Cell - Cell / 2 + row, _band.Address + row * _pitch + Group);
            }

            // The first band has no cells above it: what it writes there, the second band overwrites.
            float* above = cells + Math.Max(0, band - 1) * _columns * _channels;
            for (int channel = 0; channel < _channels; channel += TV.Count)
            {
                Spread<TV>(_table.Address + TableStart(channel), above + channel, _pending.Address + channel);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static nint TableStart(int channel) => channel / Group * Directions * Group + channel % Group;

    /// <summary>Writes one pixel row's |dx| + |dy|, and four rows further on each pixel's offset into the table.</summary>
    [MethodImpl(Simd.Kernel)]
    private void Measure<TV>(float* patch, int y, float* lengths)
        where TV : unmanaged, ILanes<TV>
    {
        nint width = _columns * Cell, lastBlock = width - TV.Count;
        if (y <= 0 || y >= _rows * Cell - 1)
        {
            new Span<float>(lengths, (int)width).Clear();
            return;
        }

        const float Quarter = Directions / 4 * Group;
        float* row = patch + y * width, offsets = lengths + Cell * _pitch;
        TV zero = 0f, two = 2f, tiny = 1e-20f, quarter = Quarter, bias = IntegerBias + Quarter + Group / 2;
        for (nint block = 0; block < width; block += TV.Count)
        {
            // An inner row has a row before and after it, so the loads one pixel past its ends stay in the patch.
            nint x = Math.Min(block, lastBlock);
            TV dx = TV.Load(row + x + 1) - TV.Load(row + x - 1), dy = TV.Load(row + x + width) - TV.Load(row + x - width);
            TV length = TV.Abs(dx) + TV.Abs(dy), rise = dy / (length + tiny);
            length.Store(lengths + x);
            TV.MultiplyAdd(TV.IfGreater(zero, dx, two - rise, rise), quarter, bias).Store(offsets + x);
        }

        lengths[0] = lengths[width - 1] = 0;
    }

    /// <summary>Shares a band's votes between the cells above it, which are then complete, and the pending ones below.</summary>
    [MethodImpl(Simd.Kernel)]
    private void Spread<TV>(float* table, float* above, float* pending)
        where TV : unmanaged, ILanes<TV>
    {
        nint pitch = _pitch, channels = _channels, toOffsets = Cell * pitch;
        float* row0 = _band.Address + Group - Cell / 2;
        TV carry0 = 0f, carry1 = 0f, carry2 = 0f, carry3 = 0f, eighth = 0.125f, quarter = 0.25f;
        for (nint x = -1, columns = _columns; x < columns; x++, row0 += Cell)
        {
            TV sum3 = Across(table, row0 + 3 * pitch, toOffsets, ref carry3, eighth, quarter);
            TV sum2 = Across(table, row0 + 2 * pitch, toOffsets, ref carry2, eighth, quarter) + sum3;
            TV sum1 = Across(table, row0 + pitch, toOffsets, ref carry1, eighth, quarter) + sum2;
            TV all = Across(table, row0, toOffsets, ref carry0, eighth, quarter) + sum1;
            if (x >= 0)
            {
                TV down = TV.MultiplyAdd(sum1 + sum2 + sum3, quarter, all * eighth);
                (TV.Load(pending + x * channels) + all - down).Store(above + x * channels);
                down.Store(pending + x * channels);
            }
        }
    }

    /// <summary>
    /// Completes the cell left of four pixels, and carries their share of the one to their right. The running sums
    /// add up to the bilinear weights 1/8, 3/8, 5/8 and 7/8.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static TV Across<TV>(float* table, float* lengths, nint toOffsets, ref TV carry, TV eighth, TV quarter)
        where TV : unmanaged, ILanes<TV>
    {
        // The mask keeps any offset, even that of a NaN, inside the table.
        const uint Mask = (Directions - 1) * Group;
        uint* offsets = (uint*)(lengths + toOffsets);
        TV sum3 = TV.Load(table + (offsets[3] & Mask)) * lengths[3];
        TV sum2 = TV.MultiplyAdd(TV.Load(table + (offsets[2] & Mask)), lengths[2], sum3);
        TV sum1 = TV.MultiplyAdd(TV.Load(table + (offsets[1] & Mask)), lengths[1], sum2);
        TV all = TV.MultiplyAdd(TV.Load(table + (offsets[0] & Mask)), lengths[0], sum1);
        TV right = TV.MultiplyAdd(sum1 + sum2 + sum3, quarter, all * eighth), left = carry + all - right;
        carry = right;
        return left;
    }
}
