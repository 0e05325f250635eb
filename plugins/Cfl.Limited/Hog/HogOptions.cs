using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Cfl.Limited.Hog;

internal enum HogPreset
{
    Fast,
    Balanced,
    Accurate,
}

internal record HogOptions
{
    [Description("Speed against accuracy: fast has a smaller, coarser window; accurate a wider one, with more channels.")]
    public HogPreset Preset { get; set; } = HogPreset.Balanced;

    [Description("A new frame's weight in the model. Higher adapts to changes of appearance sooner, and drifts sooner.")]
    [Range(0.0, 0.25)]
    public double LearningRate { get; set; } = 0.028;

    [Description("Follows changes of size and shape. Off is faster, and steadier where a target's distance is fixed.")]
    public bool Scale { get; set; } = true;

    [Description("How far to search for a lost target, in multiples of its size. 0 keeps to the window around it.")]
    [Range(0.0, 100.0)]
    public double SearchRadius { get; set; } = 8;
}
