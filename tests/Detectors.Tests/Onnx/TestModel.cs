using Detectors.Onnx.Formats;
using static Detectors.Tests.Onnx.OnnxProto;

namespace Detectors.Tests.Onnx;

/// <summary>
/// A real ONNX file with chosen outputs. Some values are multiples of one input pixel, so that a test sees what the
/// model was fed.
/// </summary>
internal sealed class TestModel
{
    public const int Side = 64;
    public const int Cells = 8 * 8 + 4 * 4 + 2 * 2;

    private readonly List<(string Name, long[] Shape, float[] Fixed, float[] PerPixel)> _outputs = [];

    public bool IsHalf { get; init; }

    /// <summary>-1 leaves a dimension free.</summary>
    public long[] InputShape { get; set; } = [1, 3, Side, Side];

    /// <summary>Adds DETR's second input.</summary>
    public bool TakesSize { get; init; }

    /// <summary>Adds the TopK and the division by which a model that gives labels shows how many it has.</summary>
    public long? LabelCount { get; init; }

    public Dictionary<string, string> Metadata { get; } = [];

    /// <summary>
    /// Sees one object of the last class, 32x16 around (24, 24) of its input. The score is the level of the first
    /// colour plane, from 0 to 1, at a pixel that a wide frame covers however it is padded.
    /// </summary>
    public static TestModel Of(
        ModelFormat format, bool isHalf = false, int classes = 3, bool decoded = false, bool transposed = false)
    {
        var model = new TestModel { IsHalf = isHalf };
        float[] raw = [0.5f, 0.5f, MathF.Log(2), 0];
        const int cell = 1 * 4 + 1; // Of stride 16.
        if (format == ModelFormat.Yunet)
        {
            foreach (int stride in new[] { 8, 16, 32 })
            {
                int cells = Side / stride * (Side / stride);
                foreach (var (kind, width) in new[] { ("cls", 1), ("obj", 1), ("bbox", 4), ("kps", 10) })
                {
                    var (values, perPixel) = model.Output($"{kind}_{stride}", 1, cells, width);
                    if (stride == 16)
                    {
                        (kind == "bbox" ? raw : []).CopyTo(values, width * cell);
                        perPixel[cell] = width == 1 ? 1 / 255f : 0;
                    }
                }
            }

            return model;
        }

        bool hasObjectness = format is ModelFormat.Yolox or ModelFormat.Yolov5, columnsFirst = hasObjectness == transposed;
        int rows = format == ModelFormat.Yolov5 ? 3 * Cells : Cells, columns = classes + (hasObjectness ? 5 : 4);
        var (table, gains) = model.Output("output0", 1, columnsFirst ? columns : rows, columnsFirst ? rows : columns);
        float[] row = [.. format == ModelFormat.Yolox && !decoded ? raw : [24, 24, 32, 16], hasObjectness ? 0.9f : 0];
        int At(int column) => columnsFirst ? column * rows + 64 + cell : (64 + cell) * columns + column;
        for (int column = 0; column < row.Length; column++)
        {
            table[At(column)] = row[column];
        }

        gains[At(columns - 1)] = (format == ModelFormat.Yolox ? 1 / 255f : 1) / (hasObjectness ? 0.9f : 1);
        return model;
    }

    public (float[] Fixed, float[] PerPixel) Output(string name, params long[] shape)
    {
        long length = shape.Aggregate((a, b) => a * b);
        _outputs.Add((name, shape, new float[length], new float[length]));
        return (_outputs[^1].Fixed, _outputs[^1].PerPixel);
    }

    public string Save(string path)
    {
        int type = IsHalf ? Float16 : Float;
        ProtoMessage graph = new ProtoMessage().Add(2, "test").Add(11, Declare("images", type, InputShape))
            .Add(5, Constant<long>("flat", Long, [1], [-1]))
            .Add(5, Constant<long>("place", Long, [1], [24 * Side + 24]))
            .Add(1, Cast("images", "floats", Float))
            .Add(1, Node("Reshape", "pixels", "floats", "flat"))
            .Add(1, Node("Gather", "pixel", "pixels", "place"));
        if (TakesSize)
        {
            graph.Add(11, Declare("orig_target_sizes", Long, [1, 2]));
        }

        if (LabelCount is { } count)
        {
            graph.Add(5, Constant<long>("k", Long, [1], [1])).Add(5, Constant("count", Long, [], [count]))
                .Add(1, Node("TopK", "best", "pixels", "k").Add(2, "index"))
                .Add(1, Node("Mod", "label", "index", "count"));
        }

        foreach (var (name, shape, values, perPixel) in _outputs)
        {
            int outputType = name == "labels" ? Long : type;
            graph.Add(12, Declare(name, outputType, shape))
                .Add(5, Constant(name + ".fixed", Float, shape, values))
                .Add(5, Constant(name + ".gain", Float, shape, perPixel))
                .Add(1, Node("Mul", name + ".seen", name + ".gain", "pixel"))
                .Add(1, Node("Add", name + ".sum", name + ".seen", name + ".fixed"))
                .Add(1, Cast(name + ".sum", name, outputType));
        }

        ProtoMessage model = Model(graph);
        foreach (var (key, value) in Metadata)
        {
            model.Add(14, new ProtoMessage().Add(1, key).Add(2, value));
        }

        File.WriteAllBytes(path, model.ToArray());
        return path;
    }
}
