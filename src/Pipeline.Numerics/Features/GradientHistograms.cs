namespace Pipeline.Numerics;

/// <summary>
/// Felzenszwalb's histograms of oriented gradients (fHOG) over cells of 4x4 pixels, without the four texture channels.
/// Each gradient votes for its two nearest directions in its four nearest cells; a cell is then divided by the energy of
/// each of the four blocks around it, clipped, and the four are added. An instance holds scratch memory, so it serves
/// one thread at a time, and it allocates nothing after its construction.
/// </summary>
/// <remarks>
/// Channel c of cell (x, y) is at <c>(y * Columns + x) * Channels + c</c>, as <see cref="RealFft2D"/> takes it. The unsigned
/// bins come first, then the signed ones; the first of each is centred on a gradient that points right. The remaining
/// channels are zero, for the caller's own features.
/// </remarks>
public sealed unsafe class GradientHistograms
{
    /// <summary>The pixels along a side of a cell.</summary>
    public const int CellSize = 4;

    private readonly GradientVotes _votes;
    private readonly BlockNormalizer _normalizer;

    /// <summary>Plans the histograms of one size of patch.</summary>
    /// <param name="columns">The cells in a row.</param>
    /// <param name="rows">The rows of cells.</param>
    /// <param name="unsignedBins">Directions over half a turn: an edge and its negative count alike.</param>
    /// <param name="signedBins">Directions over a whole turn; may be 0.</param>
    /// <param name="limits">How far contrast is evened out.</param>
    public GradientHistograms(int columns, int rows, int unsignedBins = 9, int signedBins = 18, ContrastLimits? limits = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(columns);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(rows);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Max(columns, rows), PatchSampler.MaxSide / CellSize);
        ArgumentOutOfRangeException.ThrowIfLessThan(unsignedBins, 2);
        ArgumentOutOfRangeException.ThrowIfNegative(signedBins);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Max(unsignedBins, signedBins), GradientVotes.Directions / 2);
        limits ??= new ContrastLimits();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(limits.NoiseFloor, nameof(limits));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(limits.Clip, nameof(limits));
        Columns = columns;
        Rows = rows;
        Bins = unsignedBins + signedBins;
        Channels = Simd.RoundUp(Bins);
        _votes = new GradientVotes(columns, rows, unsignedBins, signedBins);
        _normalizer = new BlockNormalizer(columns, rows, Channels, unsignedBins, limits);
    }

    /// <summary>The cells in a row.</summary>
    public int Columns { get; }

    /// <summary>The rows of cells.</summary>
    public int Rows { get; }

    /// <summary>The channels that hold a histogram bin, each from 0 to twice the clip.</summary>
    public int Bins { get; }

    /// <summary>The values in a cell: <see cref="Bins"/>, rounded up to whole vectors.</summary>
    public int Channels { get; }

    /// <summary>The values in all cells.</summary>
    public int Length => Columns * Rows * Channels;

    /// <summary>Describes a patch. Its outermost pixels have no gradient of their own.</summary>
    /// <param name="patch">Grey levels from 0 to 255, row by row, <see cref="CellSize"/> pixels a side for each cell.</param>
    /// <param name="features">Receives <see cref="Length"/> values.</param>
    public void Compute(ReadOnlySpan<float> patch, Span<float> features) => Compute(patch, features, Simd.MaxLanes);

    internal void Compute(ReadOnlySpan<float> patch, Span<float> features, int maxLanes)
    {
        // These two checks bound every load and store below.
        ArgumentOutOfRangeException.ThrowIfNotEqual(patch.Length, Columns * Rows * CellSize * CellSize, nameof(patch));
        ArgumentOutOfRangeException.ThrowIfNotEqual(features.Length, Length, nameof(features));
        fixed (float* pixels = patch, cells = features)
        {
            Simd.Run(new Kernel(this, pixels, cells), Math.Min(maxLanes, Columns * CellSize));
        }

        GC.KeepAlive(this);
    }

    private readonly struct Kernel(GradientHistograms owner, float* patch, float* cells) : IKernel
    {
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            owner._votes.Count<TV>(patch, cells);
            owner._normalizer.Normalize<TV>(cells);
        }
    }
}
