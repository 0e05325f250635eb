using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Cfl.Limited.Training;

/// <summary>
/// Minimises the objective of <see cref="LimitedTrainer"/> by steepest descent
/// with an exact line search, as a yardstick for ADMM:
/// <code>
/// d = mask . ifft(sum X conj(X conj(H) - Y)) + lambda h
/// h = h - d (d'd) / (d'Ad),  where Ad = mask . ifft(Sxx D) + lambda d
/// </code>
/// </summary>
internal sealed class DescentTrainer : IFilterTrainer
{
    private readonly DescentOptions _options;
    private readonly RealFft2D _whole, _limited;
    private readonly Spectrum _window, _label, _filter, _scratch;
    private readonly SpectralEnergies _energies, _residuals;
    private readonly List<(Spectrum Window, Spectrum Label)> _examples = [];

    public DescentTrainer(DescentOptions options, FilterShape shape)
    {
        _options = options;
        _whole = new RealFft2D(shape.WindowWidth, shape.WindowHeight);
        _limited = new RealFft2D(shape.WindowWidth, shape.WindowHeight, support: shape.Pattern);
        _window = _whole.CreateSpectrum();
        _label = _whole.CreateSpectrum();
        _filter = _whole.CreateSpectrum();
        _scratch = _whole.CreateSpectrum();
        _energies = new SpectralEnergies(_whole.Bins);
        _residuals = new SpectralEnergies(_whole.Bins);
    }

    public void Add(ReadOnlySpan<float> window, ReadOnlySpan<float> label)
    {
        var (x, y) = _options.Revisit ? (_whole.CreateSpectrum(), _whole.CreateSpectrum()) : (_window, _label);
        _whole.Forward(window, x);
        _whole.Forward(label, y);
        _energies.Add(x, y);
        if (_options.Revisit)
        {
            _examples.Add((x, y));
        }
    }

    public ValueMap Solve()
    {
        float lambda = (float)_options.Regularization * _energies.MeanAuto;
        float[] taps = new float[_limited.Support.Width * _limited.Support.Height];
        float[] gradient = new float[taps.Length], curved = new float[taps.Length];
        for (int i = 0; i < _options.Iterations; i++)
        {
            _limited.Forward(taps, _filter);
            _limited.Inverse(_options.Revisit ? GradientFromExamples() : GradientFromEnergies(), gradient);
            AddMultiple(gradient, taps, lambda);

            _limited.Forward(gradient, _filter);
            _limited.Inverse(TimesAuto(_filter), curved);
            double slope = Dot(gradient, gradient), curvature = Dot(gradient, curved) + lambda * slope;
            AddMultiple(taps, gradient, curvature > 0 ? (float)(-slope / curvature) : 0);
        }

        return new ValueMap(_limited.Support.Width, _limited.Support.Height, taps);
    }

    // These loops are vectorised like ADMM's, so that a race between the two is one of methods.
    [MethodImpl(Simd.Kernel)]
    private static void AddMultiple(Span<float> target, ReadOnlySpan<float> source, float factor)
    {
        int i = 0;
        for (; i <= target.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            (new Vector<float>(target[i..]) + new Vector<float>(source[i..]) * factor).CopyTo(target[i..]);
        }

        for (; i < target.Length; i++)
        {
            target[i] += source[i] * factor;
        }
    }

    [MethodImpl(Simd.Kernel)]
    private static double Dot(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        Vector<float> sums = default;
        int i = 0;
        for (; i <= a.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            sums += new Vector<float>(a[i..]) * new Vector<float>(b[i..]);
        }

        double sum = Vector.Sum(sums);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    private static Spectrum Subtract(Spectrum target, Spectrum source)
    {
        AddMultiple(target.Real.Span, source.Real.Span, -1);
        AddMultiple(target.Imaginary.Span, source.Imaginary.Span, -1);
        return target;
    }

    private Spectrum GradientFromExamples()
    {
        _residuals.Cross.Clear();
        foreach ((Spectrum window, Spectrum label) in _examples)
        {
            _scratch.SetCorrelation(window, _filter);
            _residuals.Add(window, Subtract(_scratch, label));
        }

        return _residuals.Cross;
    }

    private Spectrum GradientFromEnergies() => Subtract(TimesAuto(_filter), _energies.Cross);

    private Spectrum TimesAuto(Spectrum spectrum)
    {
        spectrum.CopyTo(_scratch);
        Normalization.Taper(_scratch.Real.Span, _energies.Auto.Span);
        Normalization.Taper(_scratch.Imaginary.Span, _energies.Auto.Span);
        return _scratch;
    }
}

internal sealed class DescentTrainerFactory : FilterTrainerFactory<DescentOptions>
{
    public override string Name => "descent";

    public override string Description => "The filter of cflb, found by steepest descent. It is there to be compared with.";

    protected override IFilterTrainer Create(DescentOptions options, FilterShape shape) => new DescentTrainer(options, shape);
}

internal sealed class DescentOptions : ObjectiveOptions
{
    [Description(
        "Keeps every example and goes over them at each step, as the paper's yardstick does. Off, it works on their sums.")]
    public bool Revisit { get; set; } = true;
}
