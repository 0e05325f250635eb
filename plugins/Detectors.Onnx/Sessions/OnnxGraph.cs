using System.Buffers.Binary;
using System.Text;

namespace Detectors.Onnx.Sessions;

/// <summary>Reads from a model's graph what its outputs do not show.</summary>
internal static class OnnxGraph
{
    // Field numbers of onnx.proto.
    private const int ModelGraph = 7, GraphNode = 1, GraphInitializer = 5;
    private const int NodeInput = 1, NodeOutput = 2, NodeOperator = 4, NodeAttribute = 5, AttributeTensor = 5;
    private const int TensorInt64Data = 7, TensorName = 8, TensorRawData = 9;

    // Above the largest published label sets. It bounds the list of names that is made.
    private const int MaxClasses = 100_000;

    /// <summary>
    /// The number of classes of a model that gives labels rather than scores for each class, or null. Such a model takes
    /// the TopK of all its boxes' scores in one row, and divides each index by this number to get the box and the label.
    /// </summary>
    public static int? CountLabels(ReadOnlyMemory<byte> model)
    {
        try
        {
            if (Parts(model, ModelGraph) is not [var graph])
            {
                return null;
            }

            var nodes = Parts(graph, GraphNode).ToLookup(node => Texts(node, NodeOperator).FirstOrDefault());
            HashSet<string> indices = [.. nodes["TopK"].SelectMany(node => Texts(node, NodeOutput).Skip(1))];
            long?[] divisors =
            [
                .. nodes["Div"].Concat(nodes["Mod"]).Select(node => Texts(node, NodeInput))
                    .Where(inputs => inputs is [var index, _] && indices.Contains(index))
                    .Select(inputs => FindConstant(graph, nodes["Constant"], inputs[1])).Distinct(),
            ];
            return divisors is [> 0 and <= MaxClasses and long count] ? (int)count : null;
        }
        catch (InvalidDataException)
        {
            // The runtime also reads a format of its own.
            return null;
        }
    }

    private static long? FindConstant(ReadOnlyMemory<byte> graph, IEnumerable<ReadOnlyMemory<byte>> constants, string name)
    {
        ReadOnlyMemory<byte> tensor = constants.Where(node => Texts(node, NodeOutput).Contains(name))
            .SelectMany(node => Parts(node, NodeAttribute)).SelectMany(attribute => Parts(attribute, AttributeTensor))
            .Concat(Parts(graph, GraphInitializer).Where(initializer => Texts(initializer, TensorName).Contains(name)))
            .FirstOrDefault();
        int position = 0;
        return Parts(tensor, TensorRawData) is [{ Length: sizeof(long) } raw] ? BinaryPrimitives.ReadInt64LittleEndian(raw.Span)
            : Parts(tensor, TensorInt64Data) is [var packed] ? (long)ProtoField.ReadVarint(packed.Span, ref position)
            : null;
    }

    private static ReadOnlyMemory<byte>[] Parts(ReadOnlyMemory<byte> message, int number) =>
        [.. ProtoField.ReadAll(message).Where(field => field.Number == number).Select(field => field.Content)];

    private static string[] Texts(ReadOnlyMemory<byte> message, int number) =>
        [.. Parts(message, number).Select(part => Encoding.UTF8.GetString(part.Span))];
}
