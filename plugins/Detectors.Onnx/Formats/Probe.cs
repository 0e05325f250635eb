using System.Drawing;
using Detectors.Onnx.Sessions;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Formats;

/// <summary>A model's outputs for a blank picture, from which its format is recognised.</summary>
/// <param name="Asked">The format that the user set, if any.</param>
internal sealed record Probe(ModelSignature Model, ModelFormat Asked, Size Input, IReadOnlyList<OutputTensor> Outputs)
{
    public const string Advice =
        "Export a YOLOX, Ultralytics YOLO, YOLO-NAS, RT-DETR, D-FINE, DEIM, NanoDet or YuNet detection model, without NMS.";

    // Quantised models round a little past the ends of 0..1.
    private const float ScoreSlack = 0.05f;

    // Coordinates in pixels span the input. Raw ones stay within a few strides of their cell, and normalised ones near 0..1.
    private const float LargestRawOffset = 16;

    public static bool AreScores((float Min, float Max) extent) => extent is { Min: >= -ScoreSlack, Max: <= 1 + ScoreSlack };

    public static bool ArePixels((float Min, float Max) extent) => extent.Max >= LargestRawOffset;

    /// <summary>The places of the outputs that meet a condition.</summary>
    public int[] Find(Func<OutputTensor, bool> condition) =>
        [.. Outputs.Index().Where(output => condition(output.Item)).Select(output => output.Index)];

    public InputException Mismatch(string expected) => Model.Refuse(
        Asked == ModelFormat.Auto
            ? $"the outputs cannot be read: expected {expected}. {Advice}"
            : $"the outputs do not fit format {Asked.ToString().ToLowerInvariant()}: expected {expected}. "
                + "Correct or remove \"format\".");
}
