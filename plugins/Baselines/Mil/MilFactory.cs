using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Baselines.Search;
using Pipeline.Abstractions;

namespace Baselines.Mil;

internal sealed class MilFactory : TrackerFactory<MilOptions>
{
    public override string Name => "mil";

    public override string Description => "MILTrack: online multiple-instance boosting of Haar features (Babenko et al. 2011).";

    protected override ITracker Start(MilOptions options, in Frame frame, Box box) => new MilTracker(options, frame, box);
}

internal sealed record MilOptions : SlidingWindowOptions, IValidatableObject
{
    public MilOptions() => SearchRadius = 35;

    [Description("Boxes nearer to the target than this, in working pixels, make up the positive bag.")]
    [Range(1, 10)]
    public int PositiveRadius { get; set; } = 4;

    [Description("Negative examples are drawn from outside the positive bag up to this distance, in working pixels.")]
    [Range(15, 150)]
    public int NegativeRadius { get; set; } = 50;

    [Description("Negative examples on each frame.")]
    [Range(1, 1000)]
    public int Negatives { get; set; } = 65;

    [Description("Random Haar features to choose from.")]
    [Range(1, 2000)]
    public int Features { get; set; } = 250;

    [Description("Features chosen for the classifier on each frame.")]
    [Range(1, 500)]
    public int Selected { get; set; } = 50;

    [Description("The weight of each new frame in a feature's statistics. Higher adapts faster and drifts sooner.")]
    [Range(0.0, 1.0)]
    public double LearningRate { get; set; } = 0.15;

    [Description("The random seed for the random features and examples.")]
    public int Seed { get; set; } = 1;

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if (Selected > Features)
        {
            yield return new("is more than the number of features. Select fewer, or raise features.", [nameof(Selected)]);
        }
    }
}
