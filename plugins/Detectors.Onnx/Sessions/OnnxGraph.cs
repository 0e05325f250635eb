using static Detectors.Onnx.Sessions.OnnxFields;

namespace Detectors.Onnx.Sessions;

/// <summary>Reads from a model's graph what its outputs do not show.</summary>
internal static class OnnxGraph
{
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
        return Integers(tensor) is [long value] ? value : null;
    }
}
