using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Detectors.Onnx.Formats;
using Detectors.Onnx.Sessions;
using Pipeline.Abstractions;

namespace Detectors.Onnx;

internal sealed record OnnxOptions
{
    [Description("A name from \"cfltrack models\", such as yolox-nano, or an .onnx file. It is loaded again when it changes.")]
    [Required]
    [ModelPath]
    public string Model { get; set; } = "";

    [Description("How to feed the model and read its output. Needed only where the model does not show it.")]
    public ModelFormat Format { get; set; }

    [Description("A text file with one class name a line. Without it: the names in the model, or COCO's for 80 classes.")]
    [ExistingFile]
    public string? ClassNames { get; set; }

    [Description("Leaves out detections that score less. Without it: 0.1, so that weak ones can continue a track.")]
    [Range(0.001, 1.0)]
    public double? MinScore { get; set; }

    [Description("Of two boxes of one class that overlap more than this, the weaker is dropped. Higher suits crowds.")]
    [Range(0.0, 1.0)]
    public double NmsOverlap { get; set; } = 0.45;

    [Description("The longer side in pixels, for a model that takes any size. Larger finds smaller objects, more slowly.")]
    [Range(32, ModelInput.LargestSide)]
    public int InputSize { get; set; } = 640;

    [Description("Threads for the model, which all cameras share. Without it: half the cores, and at most 4.")]
    [Range(1, 256)]
    public int? Threads { get; set; }
}
