using static Detectors.Tests.Onnx.OnnxProto;

namespace Detectors.Tests.Onnx;

/// <summary>
/// A model with NanoTrack's inputs and outputs. It takes anything bright for the target, as a square of 64 pixels.
/// </summary>
internal static class BrightSpotModel
{
    private const int Channels = 96;

    public static string Save(string folder, string prefix = "nanotrack")
    {
        Directory.CreateDirectory(folder);
        ProtoMessage backbone = new ProtoMessage().Add(2, "backbone")
            .Add(11, Declare("input", Float, [1, 3, 255, 255]))
            .Add(12, Declare("output", Float, [1, Channels, 16, 16]))
            .Add(5, Constant<float>("mean", Float, [Channels, 3, 1, 1], [.. Enumerable.Repeat(1 / 3f, 3 * Channels)]))
            .Add(1, Node("AveragePool", "cells", "input").With("kernel_shape", [15, 15]).With("strides", [16, 16]))
            .Add(1, Node("Conv", "output", "cells", "mean"));
        float[] brightness = new float[2 * Channels];
        brightness[Channels] = 0.05f;
        ProtoMessage head = new ProtoMessage().Add(2, "head")
            .Add(11, Declare("input1", Float, [1, Channels, 8, 8]))
            .Add(11, Declare("input2", Float, [1, Channels, 16, 16]))
            .Add(12, Declare("output1", Float, [1, 2, 15, 15]))
            .Add(12, Declare("output2", Float, [1, 4, 15, 15]))
            .Add(5, Constant("brightness", Float, [2, Channels, 1, 1], brightness))
            .Add(5, Constant<float>("threshold", Float, [2], [7, 0]))
            .Add(5, Constant("zeros", Float, [4, Channels, 1, 1], new float[4 * Channels]))
            .Add(5, Constant<float>("distances", Float, [4], [32, 32, 32, 32]))
            .Add(1, Node("AveragePool", "points", "input2").With("kernel_shape", [2, 2]))
            .Add(1, Node("Conv", "output1", "points", "brightness", "threshold"))
            .Add(1, Node("Conv", "output2", "points", "zeros", "distances"));
        File.WriteAllBytes(Path.Combine(folder, $"{prefix}_backbone.onnx"), Model(backbone).ToArray());
        File.WriteAllBytes(Path.Combine(folder, $"{prefix}_head.onnx"), Model(head).ToArray());
        return folder;
    }
}
