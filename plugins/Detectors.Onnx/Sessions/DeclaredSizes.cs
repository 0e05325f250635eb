using System.Text;

namespace Detectors.Onnx.Sessions;

/// <summary>Rewrites the sizes that an ONNX file declares. Whether its operators allow other sizes is another matter.</summary>
internal static class DeclaredSizes
{
    // Field numbers of onnx.proto.
    private const int ModelGraph = 7, GraphInput = 11, GraphOutput = 12, GraphValueInfo = 13;
    private const int ValueName = 1, ValueType = 2, TypeTensor = 1, TensorShape = 2, DimensionName = 2;

    /// <summary>Frees the height and width of an NCHW input, and drops the shapes of outputs and inner values.</summary>
    /// <exception cref="InvalidDataException">The bytes are not an ONNX file.</exception>
    public static byte[] Free(ReadOnlyMemory<byte> model, string inputName)
    {
        byte[] name = Encoding.UTF8.GetBytes(inputName);
        bool IsPicture(ProtoField input) => ProtoField.ReadAll(input.Content)
            .Exists(field => field.Number == ValueName && field.Content.Span.SequenceEqual(name));

        return Edit(model, [ModelGraph], graph => graph.Where(field => field.Number != GraphValueInfo).Select(field =>
            field.Number switch
            {
                GraphInput when IsPicture(field) => Edit(field, [ValueType, TypeTensor, TensorShape], FreeLastTwo),
                GraphOutput => Edit(field, [ValueType, TypeTensor], tensor => tensor.Where(f => f.Number != TensorShape)),
                _ => field,
            }));
    }

    private static IEnumerable<ProtoField> FreeLastTwo(List<ProtoField> dimensions) => dimensions.Select((dimension, axis) =>
        axis < dimensions.Count - 2
            ? dimension
            : ProtoField.Of(dimension.Number, ProtoField.Of(DimensionName, Encoding.UTF8.GetBytes($"free{axis}")).Whole.Span));

    private static ProtoField Edit(ProtoField field, int[] path, Func<List<ProtoField>, IEnumerable<ProtoField>> change) =>
        ProtoField.Of(field.Number, Edit(field.Content, path, change));

    /// <summary>Changes the fields of the inner message that <paramref name="path"/> leads to.</summary>
    private static byte[] Edit(ReadOnlyMemory<byte> message, int[] path, Func<List<ProtoField>, IEnumerable<ProtoField>> change)
    {
        List<ProtoField> fields = ProtoField.ReadAll(message);
        return ProtoField.Join(path is []
            ? change(fields)
            : fields.Select(field => field.Number == path[0] ? Edit(field, path[1..], change) : field));
    }
}
