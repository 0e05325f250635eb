using System.Numerics;
using System.Runtime.CompilerServices;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>
/// Histograms of the target's colours and of its surroundings, as in Staple. They know nothing of layout, so they
/// still point at a target that bends, turns or blurs.
/// </summary>
internal sealed class ColorModel
{
    /// <summary>
    /// The share of the box's sides that is surely target, and the multiple of them where its surroundings end.
    /// </summary>
    private const float Core = 0.6f, Surroundings = 2.85f;

    private readonly AlignedBuffer _target = new(ColorBins.Count), _around = new(ColorBins.Count);
    private readonly AlignedBuffer _likelihood = new(ColorBins.Count);

    public void Rate(ReadOnlySpan<float> bins, Span<float> likelihood) => ColorBins.LookUp(bins, _likelihood.Span, likelihood);

    /// <summary>Blends in the colours in and around a box, given in cells from the middle of a square window.</summary>
    /// <param name="scratch">Room for one histogram.</param>
    public void Learn(ReadOnlySpan<float> bins, int side, Vector2 offset, Vector2 extent, float rate, AlignedBuffer scratch)
    {
        ColorBins.Fade(_target, 1 - rate);
        ColorBins.Fade(_around, 1 - rate);
        Vector2 center = offset + new Vector2(side / 2f), margin = new((Surroundings - 1) * MathF.Sqrt(extent.X * extent.Y));
        CellRange core = new(side, center, extent * Core), box = new(side, center, extent);
        CellRange outer = new(side, center, extent + margin);
        core.Vote(bins, side, _target.Span, rate / core.Count, hole: default);
        outer.Vote(bins, side, _around.Span, rate / Math.Max(1, outer.Count - box.Count), hole: box);
        ColorBins.Blur(_target, _likelihood);
        ColorBins.Blur(_around, scratch);
        Simd.Run(new Ratio(_likelihood, scratch, _likelihood));
    }

    private readonly struct CellRange(int side, Vector2 center, Vector2 extent)
    {
        private readonly int _left = Edge(center.X - extent.X / 2, side), _right = Edge(center.X + extent.X / 2, side);
        private readonly int _top = Edge(center.Y - extent.Y / 2, side), _bottom = Edge(center.Y + extent.Y / 2, side);

        public int Count => Math.Max(1, (_right - _left) * (_bottom - _top));

        [MethodImpl(Simd.Kernel)]
        public void Vote(ReadOnlySpan<float> bins, int stride, Span<float> histogram, float share, CellRange hole)
        {
            for (int row = _top; row < _bottom; row++)
            {
                bool crossesHole = row >= hole._top && row < hole._bottom;
                for (int column = _left; column < _right; column++)
                {
                    if (!crossesHole || column < hole._left || column >= hole._right)
                    {
                        histogram[float.ConvertToIntegerNative<int>(bins[row * stride + column])] += share;
                    }
                }
            }
        }

        private static int Edge(float place, int side) => Math.Clamp((int)MathF.Round(place), 0, side);
    }

    private readonly unsafe struct Ratio(AlignedBuffer target, AlignedBuffer around, AlignedBuffer likelihood) : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            for (int i = 0; i < ColorBins.Count; i += TV.Count)
            {
                TV inside = TV.Load(target.Address + i);
                (inside / (inside + TV.Load(around.Address + i) + 7e-4f)).Store(likelihood.Address + i);
            }
        }
    }
}
