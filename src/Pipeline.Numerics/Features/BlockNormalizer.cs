using System.Runtime.CompilerServices;

namespace Pipeline.Numerics;

/// <summary>Makes histograms independent of local contrast, by the energy of the unsigned bins in blocks of 2x2 cells.</summary>
internal sealed unsafe class BlockNormalizer
{
    private readonly int _columns, _rows, _channels, _pitch, _unsignedBins;
    private readonly float _floor, _floorPerEnergy, _clip;
    private readonly AlignedBuffer _isUnsigned, _energies, _gains, _square = new(LaneSums.SquareFloats);

    public BlockNormalizer(int columns, int rows, int channels, int unsignedBins, ContrastLimits limits)
    {
        _columns = columns;
        _rows = rows;
        _channels = channels;
        _pitch = columns + 2;
        _unsignedBins = unsignedBins;
        float cellVote = GradientHistograms.CellSize * GradientHistograms.CellSize * limits.NoiseFloor;
        _floor = 4 * cellVote * cellVote;
        _clip = limits.Clip;
        _floorPerEnergy = 4 * limits.RelativeFloor * limits.RelativeFloor / (_pitch * (rows + 2));
        _isUnsigned = new AlignedBuffer(channels);
        _isUnsigned.Span[..unsignedBins].Fill(1);
        _energies = new AlignedBuffer(_pitch * (rows + 2) + Simd.MaxLanes);
        _gains = new AlignedBuffer(_pitch * (rows + 1));
    }

    [MethodImpl(Simd.Kernel)]
    public void Normalize<TV>(float* cells)
        where TV : unmanaged, ILanes<TV>
    {
        MeasureEnergies<TV>(cells);
        nint pitch = _pitch, columns = _columns, channels = _channels;
        float* energies = _energies.Address, gains = _gains.Address;
        TV half = 0.5f, floor = _floor + _floorPerEnergy * TotalEnergy<TV>(), clip = _clip / 2;
        for (nint i = 0, count = _gains.Length; i < count; i += TV.Count)
        {
            float* e = energies + i;
            TV block = TV.Load(e) + TV.Load(e + 1) + TV.Load(e + pitch) + TV.Load(e + pitch + 1);
            (half / TV.Sqrt(block + floor)).Store(gains + i);
        }

        for (nint y = 0; y < _rows; y++)
        {
            float* upper = gains + y * pitch, lower = upper + pitch;
            for (nint channel = 0; channel < channels; channel += TV.Count)
            {
                float* cell = cells + y * columns * channels + channel;
                for (nint x = 0; x < columns; x++, cell += channels)
                {
                    TV votes = TV.Load(cell);
                    TV above = TV.Min(votes * upper[x], clip) + TV.Min(votes * upper[x + 1], clip);
                    (above + TV.Min(votes * lower[x], clip) + TV.Min(votes * lower[x + 1], clip)).Store(cell);
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private float TotalEnergy<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        TV total = 0f;
        for (int i = 0; i < _pitch * (_rows + 2); i += TV.Count)
        {
            total += TV.Load(_energies.Address + i);
        }

        return total.Sum();
    }

    /// <summary>Each cell's energy, inside a border that repeats the outermost cells.</summary>
    [MethodImpl(Simd.Kernel)]
    private void MeasureEnergies<TV>(float* cells)
        where TV : unmanaged, ILanes<TV>
    {
        nint columns = _columns, channels = _channels;
        float* isUnsigned = _isUnsigned.Address, square = _square.Address;
        for (nint y = 0; y < _rows; y++)
        {
            float* row = _energies.Address + (y + 1) * _pitch + 1;
            for (nint x = 0; x < columns; x += TV.Count)
            {
                for (nint lane = 0; lane < Math.Min(TV.Count, columns - x); lane++, cells += channels)
                {
                    TV sum = 0f;
                    for (nint channel = 0; channel < _unsignedBins; channel += TV.Count)
                    {
                        TV votes = TV.Load(cells + channel);
                        sum = TV.MultiplyAdd(votes * TV.Load(isUnsigned + channel), votes, sum);
                    }

                    sum.Store(square + lane * TV.Count);
                }

                // What the last vector writes past the row is overwritten by the border and the later rows.
                LaneSums.Of<TV>(square).Store(row + x);
            }

            (row[-1], row[columns]) = (row[0], row[columns - 1]);
        }

        Span<float> energies = _energies.Span;
        energies[(_pitch * (_rows + 2))..].Clear();
        energies.Slice(_pitch, _pitch).CopyTo(energies);
        energies.Slice(_rows * _pitch, _pitch).CopyTo(energies[((_rows + 1) * _pitch)..]);
    }
}
