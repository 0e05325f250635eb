using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Tracking;

internal sealed record NanoTrackOptions : IValidatableObject
{
    public const string DefaultModel = "nanotrack";

    public const string ModelHelp = "A folder with nanotrack_backbone.onnx and nanotrack_head.onnx. "
        + "By default, what \"cfltrack models get nanotrack\" fetched.";

    [Description(ModelHelp)]
    [Required]
    [ModelPath(IsFolder = true)]
    public string Model { get; set; } = DefaultModel;

    [Description("Below this score of the network the target is uncertain.")]
    [Range(0.0, 1.0)]
    public double UncertainBelow { get; set; } = 0.7;

    [Description("Below this score the target is lost, and the box stays. 0 never gives up, as published.")]
    [Range(0.0, 1.0)]
    public double LostBelow { get; set; } = 0.3;

    /// <summary>Loads the model, so that a config is refused for a wrong one before any camera depends on it.</summary>
    public static IEnumerable<ValidationResult> CheckModel(string folder)
    {
        try
        {
            // A folder that does not exist has been reported already.
            _ = Directory.Exists(folder) ? NanoTrackModel.In(folder) : null;
            return [];
        }
        catch (InputException error)
        {
            return [new ValidationResult(error.Message, [nameof(Model)])];
        }
    }

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) => CheckModel(Model);
}
