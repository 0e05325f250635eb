using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Baselines.Search;

namespace Baselines.Boosting;

/// <summary>What the two online boosting trackers have in common.</summary>
internal abstract record BoostingOptions : SlidingWindowOptions
{
    protected BoostingOptions() => SearchRadius = 35;

    [Description("Stages of boosting, each of which votes with one feature.")]
    [Range(1, 200)]
    public int Selectors { get; set; }

    [Description("Random Haar features that each selector chooses from.")]
    [Range(1, 500)]
    public int Features { get; set; }

    [Description("Boxes around the target that are learned from on each frame, each paired with the target's own.")]
    [Range(1, 100)]
    public int Neighbors { get; set; }

    [Description("How many times the first frame is learned.")]
    [Range(1, 200)]
    public int FirstFrameRounds { get; set; }

    [Description("The random seed for the random features and examples.")]
    public int Seed { get; set; } = 1;
}
