using System.Numerics;
using System.Runtime.CompilerServices;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>
/// For each place in a window, how well colour alone says that the target is there: the mean likelihood in a box of its
/// size, less a share of that in a ring around the box. The ring keeps a large area of the same colour from scoring.
/// </summary>
internal sealed class ColorScores(int side)
{
    private const int RingCells = 2;
    private const float RingWeight = 0.58f;

    private readonly AlignedBuffer _columnSums = new(3 * side);

    public AlignedBuffer Values { get; } = new(side * side);

    /// <param name="extent">The target's sides, in cells.</param>
    public void Compute(AlignedBuffer likelihood, Vector2 extent)
    {
        int across = Math.Clamp((int)(extent.X / 2), 1, side / 2), down = Math.Clamp((int)(extent.Y / 2), 1, side / 2);
        int inner = 4 * across * down, ring = 4 * (across + RingCells) * (down + RingCells) - inner;
        Values.Span.Clear();
        AddBoxSums(likelihood, across, down, 1f / inner + RingWeight / ring);
        AddBoxSums(likelihood, across + RingCells, down + RingCells, -RingWeight / ring);
    }

    private void AddBoxSums(AlignedBuffer likelihood, int across, int down, float weight)
    {
        _columnSums.Span.Clear();
        Simd.Run(new BoxSums(likelihood, _columnSums, Values, side, across, down, weight), Simd.LanesDividing(side));
    }

    private readonly unsafe struct BoxSums(
        AlignedBuffer likelihood, AlignedBuffer columnSums, AlignedBuffer sums, int side, int across, int down, float weight)
        : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            // The column sums have a side's worth of zeros before and after them, which bounds the loads across.
            float* columns = columnSums.Address + side;
            for (int y = 1 - down; y < side; y++)
            {
                AddRow<TV>(columns, y + down - 1, 1);
                AddRow<TV>(columns, y - down - 1, -1);
                for (int x = 0; x < side && y >= 0; x += TV.Count)
                {
                    TV box = 0f;
                    for (int i = -across; i < across; i += 2)
                    {
                        box += TV.Load(columns + x + i) + TV.Load(columns + x + i + 1);
                    }

                    float* sum = sums.Address + y * side + x;
                    TV.MultiplyAdd(box, weight, TV.Load(sum)).Store(sum);
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private void AddRow<TV>(float* columns, int y, float sign)
            where TV : unmanaged, ILanes<TV>
        {
            for (int x = 0; x < side && (uint)y < side; x += TV.Count)
            {
                TV.MultiplyAdd(TV.Load(likelihood.Address + y * side + x), sign, TV.Load(columns + x)).Store(columns + x);
            }
        }
    }
}
