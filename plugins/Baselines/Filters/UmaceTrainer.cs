using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Baselines.Filters;

/// <summary>
/// The highest mean peak for the energy of the whole response: <c>H = mean(X) / (mean(X conj(X)) + lambda)</c>.
/// </summary>
internal sealed class UmaceTrainer : IFilterTrainer
{
    private readonly float _regularization;
    private readonly PatternTransform _transform;
    private readonly Spectrum _pattern, _impulse;
    private readonly SpectralEnergies _sums;

    public UmaceTrainer(UmaceOptions options, FilterShape shape)
    {
        _regularization = (float)options.Regularization;
        _transform = new PatternTransform(shape, (float)options.CosinePower);
        _pattern = _transform.Fft.CreateSpectrum();
        _impulse = _transform.Fft.CreateSpectrum();
        _sums = new SpectralEnergies(_transform.Fft.Bins);

        // Against an impulse, the cross energy is the plain sum of the examples.
        _impulse.Real.Span.Fill(1);
    }

    public void Add(ReadOnlySpan<float> window, ReadOnlySpan<float> label)
    {
        _transform.ForwardPattern(window, _pattern);
        _sums.Add(_pattern, _impulse);
    }

    public ValueMap Solve()
    {
        _sums.Cross.CopyTo(_pattern);
        Spectra.Divide(_pattern, Spectra.WithNoise(_sums.Auto.Span, _regularization));
        return _transform.ToFilter(_pattern);
    }
}

internal sealed class UmaceFactory : FilterTrainerFactory<UmaceOptions>
{
    public override string Name => "umace";

    public override string Description => "Unconstrained minimum average correlation energy (as in Savvides and Kumar 2003).";

    protected override IFilterTrainer Create(UmaceOptions options, FilterShape shape) => new UmaceTrainer(options, shape);
}

internal sealed class UmaceOptions : PatternTrainerOptions
{
    [Description(
        "White noise added to the examples' spectral energy, as a multiple of its mean. The least gives the plain method.")]
    [Range(0.000001, 1000.0)]
    public double Regularization { get; set; } = 5;
}
