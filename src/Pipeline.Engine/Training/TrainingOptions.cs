using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Pipeline.Engine.Training;

/// <summary>How pictures become examples, whatever the method.</summary>
internal sealed record TrainingOptions
{
    public const double DefaultLabelDeviation = 2;

    [Description("The side of an example over the filter's. cflb learns not to answer to anything else in it.")]
    [Range(1.0, 8.0)]
    public double WindowScale { get; set; } = 3;

    [Description("The standard deviation of the wanted peak, in cells.")]
    [Range(0.3, 8.0)]
    public double LabelDeviation { get; set; } = DefaultLabelDeviation;

    [Description("The radius over which contrast is normalised, in cells. Unset, it is a sixth of the filter's side.")]
    [Range(0.5, 32.0)]
    public double? ContrastRadius { get; set; }
}
