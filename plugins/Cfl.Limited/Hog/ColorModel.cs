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
    private const int GreyLevels = 12, ChromaLevels = 13;
    private const int Bins = GreyLevels * ChromaLevels * ChromaLevels;

    /// <summary>
    /// The share of the box's sides that is surely target, and the multiple of them where its surroundings end.
    /// </summary>
    private const float Core = 0.8f, Surroundings = 2.5f;

    private readonly AlignedBuffer _target = new(Bins), _around = new(Bins), _likelihood = new(Bins);

    /// <summary>Gives each cell its bin. Chroma steps are finest near grey, where most of a picture's colours are.</summary>
    public static void Classify(AlignedBuffer grey, AlignedBuffer blue, AlignedBuffer red, AlignedBuffer bins) =>
        Simd.Run(new Classification(grey, blue, red, bins));

    [MethodImpl(Simd.Kernel)]
    public void Rate(ReadOnlySpan<float> bins, Span<float> likelihood)
    {
        ReadOnlySpan<float> table = _likelihood.Span;
        for (int i = 0; i < bins.Length; i++)
        {
            likelihood[i] = table[float.ConvertToIntegerNative<int>(bins[i])];
        }
    }

    /// <summary>Blends in the colours in and around a box, given in cells from the middle of a square window.</summary>
    public void Learn(ReadOnlySpan<float> bins, int side, Vector2 offset, Vector2 extent, float rate)
    {
        Simd.Run(new Fading(_target, 1 - rate));
        Simd.Run(new Fading(_around, 1 - rate));
        Vector2 center = offset + new Vector2(side / 2f), margin = new((Surroundings - 1) * MathF.Sqrt(extent.X * extent.Y));
        CellRange core = new(side, center, extent * Core), box = new(side, center, extent);
        CellRange outer = new(side, center, extent + margin);
        core.Vote(bins, side, _target.Span, rate / core.Count, hole: default);
        outer.Vote(bins, side, _around.Span, rate / Math.Max(1, outer.Count - box.Count), hole: box);
        Simd.Run(new Ratio(_target, _around, _likelihood));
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

    private readonly unsafe struct Classification(AlignedBuffer grey, AlignedBuffer blue, AlignedBuffer red, AlignedBuffer bins)
        : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            for (int i = 0; i < bins.Length; i += TV.Count)
            {
                TV level = Level((TV.Load(grey.Address + i) - 16f) * (GreyLevels / 220f), GreyLevels);
                level = TV.MultiplyAdd(level, ChromaLevels, ChromaLevel(TV.Load(blue.Address + i)));
                TV.MultiplyAdd(level, ChromaLevels, ChromaLevel(TV.Load(red.Address + i))).Store(bins.Address + i);
            }
        }

        [MethodImpl(Simd.Inline)]
        private static TV ChromaLevel<TV>(TV chroma)
            where TV : unmanaged, ILanes<TV>
        {
            TV offset = chroma - 128f;
            return Level(TV.MultiplyAdd(offset / (TV.Abs(offset) + 40f), 10f, ChromaLevels / 2f), ChromaLevels);
        }

        [MethodImpl(Simd.Inline)]
        private static TV Level<TV>(TV value, int levels)
            where TV : unmanaged, ILanes<TV> => TV.Min(TV.Max(TV.Floor(value), 0f), levels - 1);
    }

    private readonly unsafe struct Fading(AlignedBuffer histogram, float keep) : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            // The floor keeps a colour that is never seen again from fading into slow denormals.
            for (float* bin = histogram.Address, end = bin + Bins; bin < end; bin += TV.Count)
            {
                TV.Max(TV.Load(bin) * keep, 1e-12f).Store(bin);
            }
        }
    }

    private readonly unsafe struct Ratio(AlignedBuffer target, AlignedBuffer around, AlignedBuffer likelihood) : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            for (int i = 0; i < Bins; i += TV.Count)
            {
                TV inside = TV.Load(target.Address + i);
                (inside / (inside + TV.Load(around.Address + i) + 1e-3f)).Store(likelihood.Address + i);
            }
        }
    }
}
