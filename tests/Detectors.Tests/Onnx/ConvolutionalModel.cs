using static Detectors.Tests.Onnx.OnnxProto;

namespace Detectors.Tests.Onnx;

/// <summary>
/// A fully convolutional model with YOLOX's output, declared at one size. It reports each bright cell of stride 16,
/// with a score that goes from 0 at level 128 to 1 at white.
/// </summary>
internal sealed record ConvolutionalModel
{
    public const int Side = 64;
    private const int Columns = 6, Cells = 8 * 8 + 4 * 4 + 2 * 2;

    /// <summary>Whether each Reshape has the count of cells as a constant.</summary>
    public bool HasConstantShapes { get; init; }

    /// <summary>Whether a constant with a value for each cell is added, so that other sizes fail.</summary>
    public bool HasConstantGrid { get; init; }

    /// <summary>Whether its numbers grow with the input's area, so that other sizes run and are wrong.</summary>
    public bool DependsOnArea { get; init; }

    public string Save(string path)
    {
        ProtoMessage graph = new ProtoMessage().Add(2, "test").Add(11, Declare("images", Float, [1, 3, Side, Side]))
            .Add(12, Declare("output", Float, [1, Cells, Columns]))
            .Add(5, Constant<float>("bias", Float, [Columns], [0.5f, 0.5f, 0, 0, -128 / 127f, 1]));
        foreach (int stride in new[] { 8, 16, 32 })
        {
            int side = Side / stride;
            float[] weights = new float[Columns * 3];
            weights[4 * 3] = stride == 16 ? 1 / 127f : 0;
            graph.Add(5, Constant($"weights{stride}", Float, [Columns, 3, 1, 1], weights))
                .Add(5, Constant<long>($"shape{stride}", Long, [3], [1, Columns, HasConstantShapes ? side * side : -1]))
                .Add(13, Declare($"mean{stride}", Float, [1, 3, side, side]))
                .Add(1, Node("AveragePool", $"mean{stride}", "images")
                    .With("kernel_shape", [stride, stride]).With("strides", [stride, stride]))
                .Add(1, Node("Conv", $"map{stride}", $"mean{stride}", $"weights{stride}", "bias"))
                .Add(1, Node("Reshape", $"cells{stride}", $"map{stride}", $"shape{stride}"));
        }

        graph.Add(1, Node("Concat", "cells", "cells8", "cells16", "cells32").With("axis", 2))
            .Add(5, Constant("grid", Float, [HasConstantGrid ? Cells : 1], new float[HasConstantGrid ? Cells : 1]))
            .Add(1, Node("Add", "placed", "cells", "grid"))
            .Add(1, Node("Relu", "positive", "placed"))
            .Add(5, Constant<float>("ownLength", Float, [], [3 * Side * Side]))
            .Add(1, Node("Size", "count", "images"))
            .Add(1, Cast("count", "length", Float))
            .Add(1, Node("Div", "gain", DependsOnArea ? "length" : "ownLength", "ownLength"))
            .Add(1, Node("Mul", "table", "positive", "gain"))
            .Add(1, Node("Transpose", "output", "table").With("perm", [0, 2, 1]));
        File.WriteAllBytes(path, Model(graph).ToArray());
        return path;
    }
}
