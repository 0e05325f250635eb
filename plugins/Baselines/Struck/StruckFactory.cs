using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Baselines.Search;
using Pipeline.Abstractions;

namespace Baselines.Struck;

internal sealed class StruckFactory : TrackerFactory<StruckOptions>
{
    public override string Name => "struck";

    public override string Description => "Struck: a structured-output SVM with a kernel on Haar features (Hare et al. 2011).";

    protected override ITracker Start(StruckOptions options, in Frame frame, Box box) => new StruckTracker(options, frame, box);
}

internal sealed record StruckOptions : SlidingWindowOptions
{
    public StruckOptions() => SearchRadius = 30;

    [Description("The most support vectors kept. More remember more views, and cost time in proportion.")]
    [Range(4, 500)]
    public int Budget { get; set; } = 100;

    [Description("The SVM's C: the most weight that one frame can be given.")]
    [Range(0.001, 10000.0)]
    public double SlackPenalty { get; set; } = 100;

    [Description("The sigma of the kernel exp(-sigma |a - b|^2). Higher asks for a closer match.")]
    [Range(0.001, 10.0)]
    public double KernelSigma { get; set; } = 0.2;

    [Description("Earlier frames that are revisited after each new one.")]
    [Range(0, 100)]
    public int Revisits { get; set; } = 10;

    [Description("The random seed for the frames to revisit.")]
    public int Seed { get; set; } = 1;
}
