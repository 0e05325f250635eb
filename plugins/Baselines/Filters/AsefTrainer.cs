using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Baselines.Filters;

/// <summary>
/// The mean of the filters that each turn one example into its label: <c>H = mean(X conj(Y) / (X conj(X) + lambda))</c>.
/// </summary>
internal sealed class AsefTrainer : IFilterTrainer
{
    private readonly float _regularization;
    private readonly PatternTransform _transform;
    private readonly Spectrum _pattern, _label, _mean;
    private readonly SpectralEnergies _example;
    private int _count;

    public AsefTrainer(AsefOptions options, FilterShape shape)
    {
        _regularization = (float)options.Regularization;
        _transform = new PatternTransform(shape, (float)options.CosinePower);
        _pattern = _transform.Fft.CreateSpectrum();
        _label = _transform.Fft.CreateSpectrum();
        _mean = _transform.Fft.CreateSpectrum();
        _example = new SpectralEnergies(_transform.Fft.Bins);
    }

    public void Add(ReadOnlySpan<float> window, ReadOnlySpan<float> label)
    {
        _transform.ForwardPattern(window, _pattern);
        _transform.ForwardLabel(label, _label);
        _example.Add(_pattern, _label, keep: 0);
        Spectra.Divide(_example.Cross, Spectra.WithNoise(_example.Auto.Span, _regularization));
        Spectra.Blend(_mean, _example.Cross, 1f / ++_count);
    }

    public ValueMap Solve() => _transform.ToFilter(_mean);
}

internal sealed class AsefFactory : FilterTrainerFactory<AsefOptions>
{
    public override string Name => "asef";

    public override string Description => "Average of synthetic exact filters (Bolme, Draper and Beveridge 2009).";

    protected override IFilterTrainer Create(AsefOptions options, FilterShape shape) => new AsefTrainer(options, shape);
}

internal sealed class AsefOptions : PatternTrainerOptions
{
    [Description("Added to each example's spectral energy, as a multiple of its mean, so that weak frequencies do not blow up.")]
    [Range(0.000001, 1000.0)]
    public double Regularization { get; set; } = 0.3;
}
