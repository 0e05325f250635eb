using System.Drawing;
using System.Runtime.CompilerServices;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>
/// The paper's ADMM over several channels. With U the multiplier over mu, the step in G is
/// <c>G = H - U + X c</c>, where <c>c = (Y* - X^H (H - U)) / (mu + X^H X)</c> is one number for each frequency.
/// The step in H then projects <c>G + U = H + X c</c>. So neither G nor U is stored: only their products with X are.
/// Stopping after a few iterations regularises the filter, so there is no lambda.
/// </summary>
internal sealed class ChannelSolver
{
    /// <summary>A box that is thinner than this gets a filter of this shape.</summary>
    public const float MaxAspect = 8;

    /// <summary>Pruned transforms are planned for shapes this far apart, so that a change of shape allocates nothing.</summary>
    private const float AspectStep = 1.6f;

    /// <summary>Far below any picture's energy. It keeps the filter of a blank one at zero.</summary>
    private const float LeastEnergy = 1e-2f;

    private readonly int _side, _channels;
    private readonly float _targetCells;
    private readonly RealFft2D[] _supports;
    private readonly AlignedBuffer _taps;
    private readonly Spectrum _label, _energy, _fit, _unconstrainedFit, _gain;

    /// <param name="side">The cells along a side of the window; an even number.</param>
    /// <param name="channels">The values in a cell.</param>
    /// <param name="targetCells">The cells along a side of a square filter.</param>
    /// <param name="labelSigma">The width of the wanted response, in cells.</param>
    public ChannelSolver(int side, int channels, float targetCells, float labelSigma)
    {
        _side = side;
        _channels = channels;
        _targetCells = targetCells;
        int reach = ShapeOf(MaxAspect);
        _supports = [.. Enumerable.Range(-reach, 2 * reach + 1).Select(PlanSupport)];
        _taps = new AlignedBuffer(_supports.Max(fft => fft.Support.Width * fft.Support.Height) * channels);
        var plane = new RealFft2D(side, side);
        _label = plane.CreateSpectrum();
        _energy = plane.CreateSpectrum();
        _fit = plane.CreateSpectrum();
        _unconstrainedFit = plane.CreateSpectrum();
        _gain = plane.CreateSpectrum();
        for (int i = 0; i < plane.Bins; i++)
        {
            (int ky, int kx) = Math.DivRem(i, side);

            // A Gaussian of height 1 at no displacement.
            float radius = float.Hypot(Math.Min(kx, side - kx), ky) * MathF.Tau / side * labelSigma;
            _label.Real.Span[plane.BinOf(kx, ky)] = MathF.Tau * labelSigma * labelSigma * MathF.Exp(-radius * radius / 2);
        }
    }

    /// <summary>The taps of the largest filter.</summary>
    public int MaxTaps => _taps.Length;

    /// <summary>Overwrites <paramref name="filter"/> with the one for <paramref name="model"/>, starting from zero.</summary>
    /// <param name="aspect">The filter's width over its height.</param>
    /// <param name="penalty">The first mu, as a multiple of the model's mean energy.</param>
    public void Solve(
        Spectrum model, Spectrum filter, float aspect, int iterations, float penalty, float growth, FilterAnchor? anchor = null)
    {
        ChannelSpectra.Energy(model, _energy);
        float mu = penalty * MathF.Max(LeastEnergy, MeanOf(_energy.Real.Span));
        _fit.Clear();
        _unconstrainedFit.Clear();
        for (int i = 0; i < iterations; i++, mu *= growth)
        {
            if (i > 0)
            {
                ChannelSpectra.Correlate(filter, model, _fit);
            }

            Simd.Run(new GainStep(this, mu, 1 / growth));
            ChannelSpectra.Accumulate(model, filter, keep: i == 0 ? 0 : 1, _gain);
            ProjectOntoSupport(filter, aspect, i == iterations - 1 ? anchor : null);
        }
    }

    /// <summary>The strength of the filter in each cell of the window.</summary>
    public float[] Picture(Spectrum filter, float aspect)
    {
        RealFft2D fft = SupportFor(aspect);
        Span<float> taps = TapsOf(fft);
        fft.Inverse(filter, taps);
        float[] picture = new float[_side * _side];
        for (int i = 0; i < taps.Length; i++)
        {
            (int y, int x) = Math.DivRem(i / _channels, fft.Support.Width);
            ref float cell = ref picture[(fft.Support.Y + y) * _side + fft.Support.X + x];
            cell = float.Hypot(cell, taps[i]);
        }

        return picture;
    }

    private static int ShapeOf(float aspect) => (int)MathF.Round(MathF.Log(aspect, AspectStep));

    [MethodImpl(Simd.Kernel)]
    private static float MeanOf(ReadOnlySpan<float> values)
    {
        float sum = 0;
        foreach (float value in values)
        {
            sum += value;
        }

        return sum / values.Length;
    }

    private RealFft2D PlanSupport(int shape)
    {
        int Cover(float exponent) =>
            Math.Min(_side, 2 * (int)MathF.Ceiling(_targetCells * MathF.Pow(AspectStep, (exponent + 0.5f) / 2) / 2));
        int width = Cover(shape), height = Cover(-shape);
        return new RealFft2D(_side, _side, _channels, new Rectangle((_side - width) / 2, (_side - height) / 2, width, height));
    }

    private RealFft2D SupportFor(float aspect) => _supports[_supports.Length / 2 + ShapeOf(aspect)];

    private Span<float> TapsOf(RealFft2D fft) => _taps.Span[..(fft.Support.Width * fft.Support.Height * _channels)];

    private void ProjectOntoSupport(Spectrum filter, float aspect, FilterAnchor? anchor)
    {
        RealFft2D fft = SupportFor(aspect);
        fft.Inverse(filter, TapsOf(fft));
        Simd.Run(new Mask(this, fft.Support.Size, _targetCells * MathF.Sqrt(aspect), _targetCells / MathF.Sqrt(aspect)));
        anchor?.Hold(_taps, fft.Support.Width, TapsOf(fft).Length);
        fft.Forward(TapsOf(fft), filter);
    }

    /// <summary>Computes c from <c>X^H H</c>, and keeps <c>X^H (H + X c)</c>, from which the next <c>X^H U</c> follows.</summary>
    private readonly unsafe struct GainStep(ChannelSolver solver, float mu, float multiplierShare) : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            Part<TV>(solver._label.Real, solver._fit.Real, solver._unconstrainedFit.Real, solver._gain.Real);
            Part<TV>(solver._label.Imaginary, solver._fit.Imaginary, solver._unconstrainedFit.Imaginary, solver._gain.Imaginary);
        }

        [MethodImpl(Simd.Inline)]
        private void Part<TV>(AlignedBuffer label, AlignedBuffer fits, AlignedBuffer unconstrained, AlignedBuffer gains)
            where TV : unmanaged, ILanes<TV>
        {
            for (int i = 0; i < label.Length; i += TV.Count)
            {
                TV fit = TV.Load(fits.Address + i), energy = TV.Load(solver._energy.Real.Address + i);
                TV multiplier = (TV.Load(unconstrained.Address + i) - fit) * multiplierShare;
                TV gain = (TV.Load(label.Address + i) - fit + multiplier) / (energy + mu);
                gain.Store(gains.Address + i);
                TV.MultiplyAdd(gain, energy, fit).Store(unconstrained.Address + i);
            }
        }
    }

    /// <summary>Weighs each tap by the part of its cell that the target covers.</summary>
    private readonly unsafe struct Mask(ChannelSolver solver, Size support, float width, float height) : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            float* tap = solver._taps.Address;
            for (int y = 0; y < support.Height; y++)
            {
                float down = Weight(y, support.Height, height);
                for (int x = 0; x < support.Width; x++)
                {
                    TV weight = down * Weight(x, support.Width, width);
                    for (float* end = tap + solver._channels; tap < end; tap += TV.Count)
                    {
                        (TV.Load(tap) * weight).Store(tap);
                    }
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private static float Weight(int cell, int cells, float extent) =>
            Math.Clamp(extent / 2 + 0.5f - MathF.Abs(cell + 0.5f - cells / 2f), 0, 1);
    }
}
