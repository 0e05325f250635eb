using System.Buffers.Binary;
using System.Globalization;
using Detectors.Onnx;

namespace Detectors.Tests.Onnx;

/// <summary>The reference was made from RGB pictures. Ours pass through YUV 4:2:0 first, as a camera's do.</summary>
public sealed class ReferenceTests(ITestOutputHelper output)
{
    private const float ScoreTolerance = 0.1f;
    private const float MinIoU = 0.9f;

    [Theory]
    [InlineData("yolox_nano.onnx", 0.3)]
    [InlineData("yolov5n_fp16.AGPL.onnx", 0.25)]
    [InlineData("yolov8n_int8.AGPL.onnx", 0.25)]
    [InlineData("yunet_n_dynamic.onnx", 0.6)]
    public void A_trained_model_reproduces_its_reference_detections(string model, float threshold)
    {
        // With the threshold lowered, a detection that just passed in the reference must still be found.
        var options = new OnnxOptions { Model = RealData.Require($"models/{model}"), MinScore = threshold - ScoreTolerance };
        using var detector = new OnnxDetector(options);
        var pictures = File.ReadLines(RealData.Require("models/reference/detections.tsv"))
            .Select(line => line.Split('\t')).Where(cells => cells[0] == model).ToLookup(cells => cells[1]);
        List<(float Overlap, float ScoreError)> matches = [];
        foreach (var rows in pictures)
        {
            List<Detection> found = [.. detector.Detect(Load(RealData.Require($"models/reference/{rows.Key}")))];
            foreach (string[] cells in rows)
            {
                float[] row = [.. cells[2..8].Select(cell => float.Parse(cell, CultureInfo.InvariantCulture))];
                var box = new Box(row[2], row[3], row[4] - row[2], row[5] - row[3]);
                Detection match = found.Where(d => d.Class == detector.Classes[(int)row[0]])
                    .DefaultIfEmpty().MaxBy(d => d.Box.IoU(box));
                matches.Add((match.Box.IoU(box), MathF.Abs(match.Score - row[1])));
                found.Remove(match);
            }

            Assert.DoesNotContain(found, extra => extra.Score > threshold + ScoreTolerance);
        }

        output.WriteLine($"{model}: overlap {matches.Min(m => m.Overlap):F3}, score error {matches.Max(m => m.ScoreError):F3}");
        Assert.All(
            matches, match => Assert.True(match.Overlap >= MinIoU && match.ScoreError <= ScoreTolerance, $"{match}"));
    }

    private static Frame Load(string png)
    {
        using var scratch = new ScratchFolder();
        ChildProcess.Run("ffmpeg", "-v", "error", "-i", png, "-pix_fmt", "yuv420p", scratch["frame.yuv"]).EnsureSuccess();
        ReadOnlySpan<byte> size = File.ReadAllBytes(png).AsSpan(16);
        var (width, height) = (BinaryPrimitives.ReadInt32BigEndian(size), BinaryPrimitives.ReadInt32BigEndian(size[4..]));
        return Frame.FromPacked(File.ReadAllBytes(scratch["frame.yuv"]), width, height, 0, TimeSpan.Zero);
    }
}
