using System.Globalization;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Sessions;

/// <summary>What a model's file declares: its inputs, outputs and metadata.</summary>
internal sealed class ModelSignature
{
    private readonly string _path;
    private readonly string _shapes;

    /// <exception cref="InputException">The model cannot be fed or read.</exception>
    public ModelSignature(string path, InferenceSession session, int? labelCount)
    {
        LabelCount = labelCount;
        _path = path;
        _shapes = $"Inputs: {Describe(session.InputMetadata)}. Outputs: {Describe(session.OutputMetadata)}.";
        Metadata = session.ModelMetadata.CustomMetadataMap;

        // The runtime reports a free dimension as -1.
        var inputs = session.InputMetadata.ToLookup(input => IsSize(input.Value));
        if (inputs[false].ToArray() is not [var (name, picture)]
            || inputs[true].Count() > 1
            || !IsFloating(picture)
            || picture.Dimensions is not [1 or -1, 3 or -1, not 0 and int height, not 0 and int width])
        {
            throw Refuse("the model must take one float32 or float16 picture, as [1,3,height,width]. Export it so.");
        }

        if (Math.Max(width, height) > ModelInput.LargestSide)
        {
            throw Refuse($"the model's input is over the limit of {ModelInput.LargestSide} pixels a side. Export it smaller.");
        }

        int multiple = Metadata.GetValueOrDefault("stride") == "64" ? 64 : 32;
        bool isHalf = picture.ElementDataType == TensorElementType.Float16;
        Input = new ModelInput(width < 0 ? null : width, height < 0 ? null : height, multiple, isHalf);
        InputNames = [name, .. inputs[true].Select(input => input.Key)];
        bool IsRead(NodeMetadata output) => IsFloating(output) || (TakesSize && IsInteger(output));
        OutputNames = [.. session.OutputNames.Where(output => IsRead(session.OutputMetadata[output]))];
        if (!session.OutputMetadata.Values.Any(IsFloating))
        {
            throw Refuse("the model has no float32 or float16 output. Export it with floating-point outputs.");
        }
    }

    public ModelInput Input { get; }

    /// <summary>The picture comes first.</summary>
    public string[] InputNames { get; }

    /// <summary>Whether a second input takes the width and height that boxes are to be given in.</summary>
    public bool TakesSize => InputNames.Length > 1;

    /// <summary>The number of classes, for a model that gives labels and whose graph shows it.</summary>
    public int? LabelCount { get; }

    public string[] OutputNames { get; }

    public IReadOnlyDictionary<string, string> Metadata { get; }

    /// <summary>An error about this model, with the shapes found.</summary>
    public InputException Refuse(string cause, Exception? inner = null) => new($"{_path}: {cause} {_shapes}", inner);

    private static bool IsFloating(NodeMetadata node) =>
        node.IsTensor && node.ElementDataType is TensorElementType.Float or TensorElementType.Float16;

    private static bool IsInteger(NodeMetadata node) => node is { IsTensor: true, ElementDataType: TensorElementType.Int64 };

    private static bool IsSize(NodeMetadata node) => IsInteger(node) && node.Dimensions is [1 or -1, 2];

    private static string Describe(IReadOnlyDictionary<string, NodeMetadata> nodes) => nodes.Count == 0
        ? "none"
        : string.Join(", ", nodes.Select(node => $"{node.Key} {Describe(node.Value)}"));

    private static string Describe(NodeMetadata node) => node.IsTensor
        ? $"{node.ElementDataType.ToString().ToLowerInvariant()}[{string.Join(',', node.Dimensions.Select(Describe))}]"
        : "(not a tensor)";

    private static string Describe(int side) => side < 0 ? "?" : side.ToString(CultureInfo.InvariantCulture);
}
