using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Cfl.Mosse.Training;

/// <summary>The filter with the least squared error over the circular shifts of the pattern alone.</summary>
internal sealed class MosseTrainer : IFilterTrainer
{
    private readonly PatternTransform _transform;
    private readonly Spectrum _pattern, _label;
    private readonly SpectralEnergies _energies;
    private readonly MosseSolver _solver;

    public MosseTrainer(MosseTrainerOptions options, FilterShape shape)
    {
        _transform = new PatternTransform(shape, (float)options.CosinePower);
        _pattern = _transform.Fft.CreateSpectrum();
        _label = _transform.Fft.CreateSpectrum();
        _energies = new SpectralEnergies(_transform.Fft.Bins);
        _solver = new MosseSolver(shape.Pattern.Width, shape.Pattern.Height, (float)options.Regularization);
    }

    public void Add(ReadOnlySpan<float> window, ReadOnlySpan<float> label)
    {
        _transform.ForwardPattern(window, _pattern);
        _transform.ForwardLabel(label, _label);
        _energies.Add(_pattern, _label);
    }

    public ValueMap Solve()
    {
        _solver.Solve(_energies);
        return _transform.ToFilter(_solver.Filter);
    }
}

internal sealed class MosseTrainerFactory : FilterTrainerFactory<MosseTrainerOptions>
{
    public override string Name => "mosse";

    public override string Description => "Minimum output sum of squared error (Bolme et al. 2010).";

    protected override IFilterTrainer Create(MosseTrainerOptions options, FilterShape shape) => new MosseTrainer(options, shape);
}

internal sealed class MosseTrainerOptions : PatternTrainerOptions
{
    [Description("Lambda, as a multiple of the examples' mean spectral energy. More gives a smoother filter.")]
    [Range(0.000001, 1000.0)]
    public double Regularization { get; set; } = 0.1;
}
