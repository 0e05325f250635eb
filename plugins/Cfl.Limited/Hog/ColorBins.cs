using System.Runtime.CompilerServices;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>The bins of a YUV histogram, and the steps that every such histogram needs.</summary>
internal static unsafe class ColorBins
{
    public const int Count = GreyLevels * GreyStride;

    private const int GreyLevels = 12, ChromaLevels = 13, GreyStride = ChromaLevels * ChromaLevels;

    /// <summary>A neighbouring bin's weight against a bin's own. Light changes brightness more than hue.</summary>
    private const float GreyBlur = 0.3f, ChromaBlur = 0.14f;

    /// <summary>Gives each sample its bin. Chroma steps are finest near grey, where most of a picture's colours are.</summary>
    public static void Classify(AlignedBuffer grey, AlignedBuffer blue, AlignedBuffer red, AlignedBuffer bins) =>
        Simd.Run(new Classification(grey, blue, red, bins));

    /// <summary>Replaces each bin by its value in <paramref name="table"/>.</summary>
    [MethodImpl(Simd.Kernel)]
    public static void LookUp(ReadOnlySpan<float> bins, ReadOnlySpan<float> table, Span<float> values)
    {
        for (int i = 0; i < bins.Length; i++)
        {
            values[i] = table[float.ConvertToIntegerNative<int>(bins[i])];
        }
    }

    public static void Fade(AlignedBuffer histogram, float keep) => Simd.Run(new Fading(histogram, keep));

    /// <summary>
    /// Spreads each bin over its neighbours, since a few dozen cells fill too few bins to cover a change of light.
    /// </summary>
    public static void Blur(AlignedBuffer histogram, AlignedBuffer blurred) => Simd.Run(new Blurring(histogram, blurred));

    private readonly struct Blurring(AlignedBuffer histogram, AlignedBuffer blurred) : IKernel
    {
        /// <summary>Zeros on both sides of the bins, more than the longest stride and a vector, which bound every load.</summary>
        private const int Border = 192, Padded = Count + 2 * Border;

        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            float* memory = stackalloc float[2 * Padded];
            float* first = memory + Border, second = first + Padded;
            histogram.Span.CopyTo(new Span<float>(first, Count));
            Pass<TV>(first, second, GreyStride, GreyBlur);
            Pass<TV>(second, first, ChromaLevels, ChromaBlur);
            Pass<TV>(first, blurred.Address, 1, ChromaBlur);
        }

        [MethodImpl(Simd.Inline)]
        private static void Pass<TV>(float* source, float* target, int stride, float weight)
            where TV : unmanaged, ILanes<TV>
        {
            TV share = 1 / (1 + 2 * weight);
            for (int i = 0; i < Count; i += TV.Count)
            {
                TV neighbors = TV.Load(source + i - stride) + TV.Load(source + i + stride);
                (TV.MultiplyAdd(neighbors, weight, TV.Load(source + i)) * share).Store(target + i);
            }
        }
    }

    private readonly struct Classification(AlignedBuffer grey, AlignedBuffer blue, AlignedBuffer red, AlignedBuffer bins)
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

    private readonly struct Fading(AlignedBuffer histogram, float keep) : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            // The floor keeps a colour that is never seen again from fading into slow denormals.
            for (float* bin = histogram.Address, end = bin + Count; bin < end; bin += TV.Count)
            {
                TV.Max(TV.Load(bin) * keep, 1e-12f).Store(bin);
            }
        }
    }
}
