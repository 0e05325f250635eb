using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Cfl.Limited.Hog;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Tracking;

internal sealed record VerifiedOptions : HogOptions, IValidatableObject
{
    [Description(NanoTrackOptions.ModelHelp)]
    [Required]
    [ModelPath(IsFolder = true)]
    public string Model { get; set; } = NanoTrackOptions.DefaultModel;

    [Description("The most frames between two checks by the network. It checks sooner while it disagrees with the filter.")]
    [Range(1, 10000)]
    public int CheckEvery { get; set; } = 18;

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) => NanoTrackOptions.CheckModel(Model);
}
