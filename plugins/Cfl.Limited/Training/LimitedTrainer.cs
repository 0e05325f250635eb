using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Cfl.Limited.Solver;
using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Cfl.Limited.Training;

/// <summary>
/// The paper's method. Examples are summed into two spectra, so neither memory nor a step's cost grows with them.
/// </summary>
internal sealed class LimitedTrainer : IFilterTrainer
{
    private readonly FilterShape _shape;
    private readonly RealFft2D _fft;
    private readonly Spectrum _window, _label;
    private readonly SpectralEnergies _energies;
    private readonly AdmmSolver _solver;

    public LimitedTrainer(LimitedTrainerOptions options, FilterShape shape)
    {
        _shape = shape;
        _fft = new RealFft2D(shape.WindowWidth, shape.WindowHeight);
        _window = _fft.CreateSpectrum();
        _label = _fft.CreateSpectrum();
        _energies = new SpectralEnergies(_fft.Bins);
        _solver = new AdmmSolver(_fft.Width, _fft.Height, shape.Pattern, new AdmmSettings(
            options.Iterations,
            (float)options.Regularization,
            (float)options.Penalty,
            (float)options.PenaltyGrowth,
            (float)options.MaxPenalty));
    }

    public void Add(ReadOnlySpan<float> window, ReadOnlySpan<float> label)
    {
        _fft.Forward(window, _window);
        _fft.Forward(label, _label);
        _energies.Add(_window, _label);
    }

    public ValueMap Solve()
    {
        _solver.Solve(_energies);
        return new ValueMap(_shape.Pattern.Width, _shape.Pattern.Height, _solver.Taps.ToArray());
    }
}

internal sealed class LimitedTrainerFactory : FilterTrainerFactory<LimitedTrainerOptions>
{
    public override string Name => "cflb";

    public override string Description =>
        "The paper's filter with limited boundaries: it also learns what surrounds the pattern.";

    protected override IFilterTrainer Create(LimitedTrainerOptions options, FilterShape shape) =>
        new LimitedTrainer(options, shape);
}

/// <summary>What both solvers of the paper's objective take.</summary>
internal abstract class ObjectiveOptions
{
    [Description("Lambda, as a multiple of the examples' mean spectral energy. More gives a smoother filter.")]
    [Range(0.000001, 1000.0)]
    public double Regularization { get; set; } = 0.1;

    [Description("The solver's steps. More is closer to the exact filter.")]
    [Range(1, 100_000)]
    public int Iterations { get; set; } = 200;
}

internal sealed class LimitedTrainerOptions : ObjectiveOptions
{
    [Description("The first mu of ADMM, as a multiple of the examples' mean spectral energy.")]
    [Range(0.0001, 1000.0)]
    public double Penalty { get; set; } = 2;

    [Description("Beta: the factor on mu after each step.")]
    [Range(1.0, 100.0)]
    public double PenaltyGrowth { get; set; } = 1.1;

    [Description("The limit of mu's growth, on the scale of the penalty.")]
    [Range(0.0001, 1000.0)]
    public double MaxPenalty { get; set; } = 10;
}
