using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Baselines.Search;
using Pipeline.Abstractions;

namespace Baselines.Ivt;

internal sealed class IvtFactory : TrackerFactory<IvtOptions>
{
    public override string Name => "ivt";

    public override string Description => "IVT: a particle filter on an incrementally learned eigenbasis (Ross et al. 2008).";

    protected override ITracker Start(IvtOptions options, in Frame frame, Box box) => new IvtTracker(options, frame, box);
}

internal sealed record IvtOptions : BaselineOptions
{
    [Description("Poses tried on each frame. The cost is in proportion.")]
    [Range(10, 10000)]
    public int Particles { get; set; } = 600;

    [Description("The most eigenvectors kept.")]
    [Range(1, 64)]
    public int Eigenvectors { get; set; } = 16;

    [Description("Frames that are gathered before the eigenbasis is updated.")]
    [Range(1, 50)]
    public int BatchSize { get; set; } = 5;

    [Description("What is left of earlier frames' weight after each update. 1 never forgets.")]
    [Range(0.1, 1.0)]
    public double Forgetting { get; set; } = 0.95;

    [Description("A pose is e times less likely for this much squared error, with grey levels from 0 to 1.")]
    [Range(0.01, 100.0)]
    public double Temperature { get; set; } = 0.25;

    [Description("The standard deviation of the movement between frames, in pixels.")]
    [Range(0.1, 100.0)]
    public double PositionNoise { get; set; } = 5;

    [Description("The standard deviation of the relative change in size between frames. 0 keeps the size.")]
    [Range(0.0, 0.1)]
    public double ScaleNoise { get; set; } = 0.01;

    [Description("The standard deviation of the relative change in height against width between frames.")]
    [Range(0.0, 0.1)]
    public double AspectNoise { get; set; } = 0.002;

    [Description("The standard deviation of the turn between frames, in radians.")]
    [Range(0.0, 0.5)]
    public double RotationNoise { get; set; } = 0.02;

    [Description("The standard deviation of the change in shear between frames.")]
    [Range(0.0, 0.1)]
    public double SkewNoise { get; set; } = 0.001;

    [Description("The random seed for the particles.")]
    public int Seed { get; set; } = 1;
}
