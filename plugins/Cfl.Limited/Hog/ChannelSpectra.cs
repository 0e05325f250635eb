using System.Runtime.CompilerServices;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>
/// Sums and products of spectra that have a vector of channels in each bin. The arguments named for one value in a bin
/// give the number of bins; the channels are a multiple of <see cref="Simd.MaxLanes"/>.
/// </summary>
internal static unsafe class ChannelSpectra
{
    /// <summary>
    /// Adding this and taking it away rounds a value that is decaying to zero, before it becomes a slow denormal.
    /// </summary>
    public const float DenormalGuard = 1e-18f;

    /// <summary><c>response = sum over channels of x . conj(h)</c>.</summary>
    public static void Correlate(Spectrum x, Spectrum h, Spectrum response) => Simd.Run(new Correlation(new(x, h, response)));

    /// <summary><c>h = keep h + gain x</c>, with one complex gain in a bin.</summary>
    public static void Accumulate(Spectrum x, Spectrum h, float keep, Spectrum gain) =>
        Simd.Run(new Accumulation(new(x, h, gain), keep));

    /// <summary><c>energy = sum over channels of |x|^2</c>, in the real parts.</summary>
    public static void Energy(Spectrum x, Spectrum energy) => Correlate(x, x, energy);

    private readonly struct Operands
    {
        public readonly float* XRe, XIm, HRe, HIm, BinRe, BinIm;
        public readonly nint Bins, Channels;

        public Operands(Spectrum x, Spectrum h, Spectrum perBin)
        {
            // This check bounds every load and store; the callers' fields keep the spectra alive.
            if (x.Length != h.Length || x.Length % (perBin.Length * Simd.MaxLanes) != 0)
            {
                throw new ArgumentException("The spectra must have the same bins, and whole vectors of channels.");
            }

            XRe = x.Real.Address;
            XIm = x.Imaginary.Address;
            HRe = h.Real.Address;
            HIm = h.Imaginary.Address;
            BinRe = perBin.Real.Address;
            BinIm = perBin.Imaginary.Address;
            Bins = perBin.Length;
            Channels = x.Length / perBin.Length;
        }
    }

    private readonly struct Correlation(Operands operands) : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            Operands o = operands;
            float* memory = stackalloc float[2 * LaneSums.SquareFloats + Simd.MaxLanes];
            float* reals = (float*)(((nuint)memory + 63) & ~(nuint)63), imaginaries = reals + LaneSums.SquareFloats;
            for (nint bin = 0, i = 0; bin < o.Bins; bin += TV.Count)
            {
                for (nint lane = 0; lane < TV.Count; lane++)
                {
                    TV re = 0f, im = 0f;
                    for (nint end = bin + lane < o.Bins ? i + o.Channels : i; i < end; i += TV.Count)
                    {
                        TV xRe = TV.Load(o.XRe + i), xIm = TV.Load(o.XIm + i), hRe = TV.Load(o.HRe + i), hIm = TV.Load(o.HIm + i);
                        re += TV.MultiplyAdd(xRe, hRe, xIm * hIm);
                        im += xIm * hRe - xRe * hIm;
                    }

                    re.Store(reals + lane * TV.Count);
                    im.Store(imaginaries + lane * TV.Count);
                }

                // An aligned buffer has room for a whole last vector.
                LaneSums.Of<TV>(reals).Store(o.BinRe + bin);
                LaneSums.Of<TV>(imaginaries).Store(o.BinIm + bin);
            }
        }
    }

    private readonly struct Accumulation(Operands operands, float keep) : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            Operands o = operands;
            TV kept = keep, guard = DenormalGuard;
            for (nint bin = 0, i = 0; bin < o.Bins; bin++)
            {
                TV re = o.BinRe[bin], im = o.BinIm[bin], minusIm = -im;
                for (nint end = i + o.Channels; i < end; i += TV.Count)
                {
                    TV xRe = TV.Load(o.XRe + i), xIm = TV.Load(o.XIm + i);
                    TV hRe = TV.MultiplyAdd(TV.Load(o.HRe + i), kept, guard) - guard;
                    TV hIm = TV.MultiplyAdd(TV.Load(o.HIm + i), kept, guard) - guard;
                    TV.MultiplyAdd(xRe, re, TV.MultiplyAdd(xIm, minusIm, hRe)).Store(o.HRe + i);
                    TV.MultiplyAdd(xRe, im, TV.MultiplyAdd(xIm, re, hIm)).Store(o.HIm + i);
                }
            }
        }
    }
}
