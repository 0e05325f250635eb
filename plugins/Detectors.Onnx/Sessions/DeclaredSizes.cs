using System.Drawing;
using System.Runtime.InteropServices;
using System.Text;
using static Detectors.Onnx.Sessions.OnnxFields;

namespace Detectors.Onnx.Sessions;

/// <summary>Rewrites the sizes that an ONNX file declares. Whether its operators allow other sizes is another matter.</summary>
internal static class DeclaredSizes
{
    private static readonly int[] Strides = [8, 16, 32, 64];

    /// <summary>Frees the height and width of an NCHW input, and drops the shapes of outputs and inner values.</summary>
    /// <param name="declared">The input's size in the file.</param>
    /// <exception cref="InvalidDataException">The bytes are not an ONNX file.</exception>
    public static byte[] Free(ReadOnlyMemory<byte> model, string inputName, Size declared) => Edit(model, [ModelGraph], graph =>
    {
        HashSet<string> reshapeTargets =
        [
            .. graph.Where(field => field.Number == GraphNode && Texts(field.Content, NodeOperator) is ["Reshape"])
                .SelectMany(node => Texts(node.Content, NodeInput).Skip(1)),
        ];
        return graph.Where(field => field.Number != GraphValueInfo).Select(field => field.Number switch
        {
            GraphInput when Texts(field.Content, InfoName).Contains(inputName) =>
                Edit(field, [InfoType, TypeTensor, TensorShape], FreeLastTwo),
            GraphOutput => Edit(field, [InfoType, TypeTensor], tensor => tensor.Where(part => part.Number != TensorShape)),
            GraphInitializer when reshapeTargets.Overlaps(Texts(field.Content, TensorName)) => FreeCellCount(field, declared),
            _ => field,
        });
    });

    /// <summary>A simplified export may flatten a feature map to a constant [1,C,cells]. As [1,C,-1] it fits any size.</summary>
    private static ProtoField FreeCellCount(ProtoField target, Size declared)
    {
        if (Integers(target.Content) is not [1, > 0 and long channels, long cells]
            || !Strides.Any(stride => cells == declared.Width / stride * (declared.Height / stride)))
        {
            return target;
        }

        var values = ProtoField.Of(TensorRawData, MemoryMarshal.AsBytes<long>([1, channels, -1]));
        return Edit(
            target, [], parts => parts.Where(part => part.Number is not (TensorRawData or TensorInt64Data)).Append(values));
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
