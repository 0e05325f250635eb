using System.Runtime.InteropServices;

namespace Detectors.Tests.Onnx;

/// <summary>The parts of an ONNX file. Field numbers are those of onnx.proto.</summary>
internal static class OnnxProto
{
    public const int Float = 1, Long = 7, Float16 = 10;

    public static ProtoMessage Model(ProtoMessage graph) =>
        new ProtoMessage().Add(1, 8).Add(8, new ProtoMessage().Add(2, 13)).Add(7, graph);

    public static ProtoMessage With(this ProtoMessage node, string attribute, long value) =>
        node.Add(5, new ProtoMessage().Add(1, attribute).Add(3, value).Add(20, 2));

    public static ProtoMessage With(this ProtoMessage node, string attribute, long[] values) =>
        node.Add(5, values.Aggregate(new ProtoMessage().Add(1, attribute).Add(20, 7), (list, value) => list.Add(8, value)));

    public static ProtoMessage Node(string operation, string output, params string[] inputs) =>
        inputs.Aggregate(new ProtoMessage(), (node, input) => node.Add(1, input)).Add(2, output).Add(4, operation);

    public static ProtoMessage Cast(string input, string output, int type) =>
        Node("Cast", output, input).With("to", type);

    public static ProtoMessage Constant<T>(string name, int type, long[] shape, T[] values)
        where T : struct => shape.Aggregate(new ProtoMessage(), (tensor, side) => tensor.Add(1, side))
            .Add(2, type).Add(8, name).Add(9, MemoryMarshal.AsBytes(values.AsSpan()));

    public static ProtoMessage Declare(string name, int type, long[] shape)
    {
        var sides = new ProtoMessage();
        foreach (var (index, side) in shape.Index())
        {
            sides.Add(1, side < 0 ? new ProtoMessage().Add(2, $"free{index}") : new ProtoMessage().Add(1, side));
        }

        return new ProtoMessage().Add(1, name).Add(2, new ProtoMessage().Add(1, new ProtoMessage().Add(1, type).Add(2, sides)));
    }
}
