using System.Runtime.InteropServices;
using System.Text;

namespace Detectors.Onnx.Sessions;

/// <summary>The field numbers of onnx.proto that are used here, and how to read such fields.</summary>
internal static class OnnxFields
{
    public const int ModelGraph = 7;
    public const int GraphNode = 1, GraphInitializer = 5, GraphInput = 11, GraphOutput = 12, GraphValueInfo = 13;
    public const int NodeInput = 1, NodeOutput = 2, NodeOperator = 4, NodeAttribute = 5, AttributeTensor = 5;
    public const int TensorInt64Data = 7, TensorName = 8, TensorRawData = 9;
    public const int InfoName = 1, InfoType = 2, TypeTensor = 1, TensorShape = 2, DimensionName = 2;

    public static ReadOnlyMemory<byte>[] Parts(ReadOnlyMemory<byte> message, int number) =>
        [.. ProtoField.ReadAll(message).Where(field => field.Number == number).Select(field => field.Content)];

    public static string[] Texts(ReadOnlyMemory<byte> message, int number) =>
        [.. Parts(message, number).Select(part => Encoding.UTF8.GetString(part.Span))];

    /// <summary>The values of a small int64 tensor, which exporters store in either of two ways.</summary>
    public static long[] Integers(ReadOnlyMemory<byte> tensor)
    {
        List<long> values = [];
        foreach (ReadOnlyMemory<byte> raw in Parts(tensor, TensorRawData))
        {
            values.AddRange(MemoryMarshal.Cast<byte, long>(raw.Span));
        }

        foreach (ReadOnlyMemory<byte> packed in Parts(tensor, TensorInt64Data))
        {
            for (int position = 0; position < packed.Length;)
            {
                values.Add((long)ProtoField.ReadVarint(packed.Span, ref position));
            }
        }

        return [.. values];
    }
}
