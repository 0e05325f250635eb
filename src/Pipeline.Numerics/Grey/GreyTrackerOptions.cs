using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Pipeline.Numerics;

/// <summary>The options of a <see cref="GreyTracker"/>. A plugin adds its solver's, and may change the defaults.</summary>
public abstract class GreyTrackerOptions : IValidatableObject
{
    /// <summary>The cells along a side of the resampled window.</summary>
    [Description("Cells along a side of the resampled window: 32, 48, 64, 80, 96, 128, 160, 192, 240 or 256. More is slower.")]
    public int Resolution { get; set; } = 64;

    /// <summary>The window's side over the square root of the target's area.</summary>
    [Description("The window's side over the square root of the target's area. More follows faster motion, in less detail.")]
    [Range(1.0, 8.0)]
    public double WindowScale { get; set; } = 3.2;

    /// <summary>The standard deviation of the Gaussian label over the square root of the target's area.</summary>
    [Description("The width of the desired peak, as a share of the target's size. Less is sharper and stricter.")]
    [Range(0.005, 0.5)]
    public double LabelWidth { get; set; } = 0.055;

    /// <summary>Eta: a frame's weight in the running averages of the spectral energies.</summary>
    [Description("Eta: a new frame's weight in the model. More adapts sooner, and drifts sooner.")]
    [Range(0.0, 1.0)]
    public double LearningRate { get; set; } = 0.04;

    /// <summary>The number of frames that the first one counts for, until the learning rate takes over.</summary>
    [Description("The first frame's weight, in frames. Lower learns faster at the start; 1000 keeps the rate constant.")]
    [Range(1, 1000)]
    public int FirstFrameWeight { get; set; } = 8;

    /// <summary>The share of the model that stays with the first frame.</summary>
    [Description("The first frame's permanent share of the model. Higher drifts less, and adapts less.")]
    [Range(0.0, 1.0)]
    public double AnchorShare { get; set; } = 0.12;

    /// <summary>The radius of <see cref="LocalContrast"/> in cells, or 0 to standardise the window as a whole.</summary>
    [Description("The radius, in cells, over which contrast is evened out. 0 normalises the window as a whole.")]
    [Range(0.0, 32.0)]
    public double ContrastRadius { get; set; } = 2.2;

    /// <summary>The contrast floor of <see cref="LocalContrast"/>, in grey levels.</summary>
    [Description("Detail fainter than this many grey levels is taken for noise.")]
    [Range(0.1, 100.0)]
    public double ContrastFloor { get; set; } = 5;

    /// <summary>The power of the cosine window: 1 is a Hann window, 0 is none.</summary>
    [Description("How strongly the window fades towards its edges: 1 is the cosine window, 0 is none.")]
    [Range(0.0, 3.0)]
    public double CosinePower { get; set; } = 0.5;

    /// <summary>The number of random affine warps of the first frame.</summary>
    [Description("Random affine warps of the first frame that are learned with it.")]
    [Range(0, 256)]
    public int Warps { get; set; } = 8;

    /// <summary>A warp's largest turn in radians; its stretch and shear reach half of it.</summary>
    [Description("A warp's largest turn in radians; its stretch and shear reach half of it.")]
    [Range(0.0, 1.0)]
    public double WarpStrength { get; set; } = 0.05;

    /// <summary>Seeds the warps.</summary>
    [Description("Seeds the warps. The same seed gives the same track.")]
    public int Seed { get; set; } = 1;

    /// <summary>The standard deviation of the preference for small moves, in target sizes, or 0 for none.</summary>
    [Description("The move between frames, in target sizes, beyond which a match counts for much less. 0 weighs all alike.")]
    [Range(0.0, 10.0)]
    public double MotionSpread { get; set; } = 0.8;

    /// <summary>A longer move, in target sizes, is measured again from where it ended.</summary>
    [Description("A move longer than this many target sizes is measured again from where it ended. 10 never does.")]
    [Range(0.0, 10.0)]
    public double RecenterBeyond { get; set; } = 0.15;

    /// <summary>Below this confidence a sighting is uncertain.</summary>
    [Description("Below this confidence the target is followed but not learned.")]
    [Range(0.0, 1.0)]
    public double UncertainBelow { get; set; } = 0.4;

    /// <summary>Below this confidence the target is lost.</summary>
    [Description("Below this confidence the target is lost.")]
    [Range(0.0, 1.0)]
    public double LostBelow { get; set; } = 0.22;

    /// <inheritdoc/>
    public virtual IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if (Resolution is not (32 or 48 or 64 or 80 or 96 or 128 or 160 or 192 or 240 or 256))
        {
            yield return new("must be 32, 48, 64, 80, 96, 128, 160, 192, 240 or 256.", [nameof(Resolution)]);
        }
    }
}
