using System.Buffers.Binary;
using System.Globalization;
using Detectors.Onnx;

namespace Detectors.Tests.Onnx;

/// <summary>The reference was made from RGB pictures. Ours pass through YUV 4:2:0 first, as a camera's do.</summary>
public sealed class ReferenceTests(ITestOutputHelper output)
{
    private const float ScoreTolerance = 0.1f;
    private const float Tie = 0.02f;
    private const float MinIoU = 0.9f;

    [Theory]
    [InlineData("yolox_nano.onnx", 0.3)]
    [InlineData("yolov5n_fp16.AGPL.onnx", 0.25)]
    [InlineData("yolov8n_int8.AGPL.onnx", 0.25)]
    [InlineData("yunet_n_dynamic.onnx", 0.6)]
    [InlineData("yolo26n_int8.AGPL.onnx", 0.25)]
    [InlineData("deimv2_atto_coco.onnx", 0.4)]
    [InlineData("nanodet_m_320.onnx", 0.35, true)]
    public void A_trained_model_reproduces_its_reference_detections(string model, float threshold, bool hasTies = false)
    {
        // With the threshold lowered, a detection that just passed in the reference must still be found.
        var options = new OnnxOptions { Model = RealData.Require($"models/{model}"), MinScore = threshold - ScoreTolerance };
        using var detector = new OnnxDetector(options);
        using var unsuppressed = new OnnxDetector(options with { NmsOverlap = 1 });
        var pictures = File.ReadLines(RealData.Require("models/reference/detections.tsv"))
            .Concat(File.ReadLines(RealData.Require("models/reference/more-detections.tsv")))
            .Select(line => line.Split('\t')).Where(cells => cells[0] == model).ToLookup(cells => cells[1]);
        List<(float Overlap, float ScoreError)> matches = [];
        foreach (var rows in pictures)
        {
            Frame frame = Load(RealData.Require($"models/reference/{rows.Key}"));
            List<Detection> found = [.. detector.Detect(frame)];

            // Of two cells that score almost the same for one object, NMS may keep the other than in the reference.
            IReadOnlyList<Detection> rivals = hasTies ? unsuppressed.Detect(frame) : [];
            foreach (string[] cells in rows)
            {
                float[] row = [.. cells[2..8].Select(cell => float.Parse(cell, CultureInfo.InvariantCulture))];
                var box = new Box(row[2], row[3], row[4] - row[2], row[5] - row[3]);
                Detection match = found.Where(d => d.Class == detector.Classes[(int)row[0]])
                    .DefaultIfEmpty().MaxBy(d => d.Box.IoU(box));
                float iou = rivals.Where(d => d.Class == match.Class && MathF.Abs(d.Score - match.Score) < Tie)
                    .Append(match).Max(d => d.Box.IoU(box));
                matches.Add((iou, MathF.Abs(match.Score - row[1])));
                found.Remove(match);
            }

            Assert.DoesNotContain(found, extra => extra.Score > threshold + ScoreTolerance);
        }

        output.WriteLine($"{model}: overlap {matches.Min(m => m.Overlap):F3}, score error {matches.Max(m => m.ScoreError):F3}");
        Assert.All(
            matches, match => Assert.True(match.Overlap >= MinIoU && match.ScoreError <= ScoreTolerance, $"{match}"));
    }

    [Theory]
    [InlineData("yolox_nano.onnx", 32)]
    [InlineData("yolov5n_fp16.AGPL.onnx", 0)]
    [InlineData("yolo26n_int8.AGPL.onnx", 0)]
    [InlineData("deimv2_atto_coco.onnx", 0)]
    [InlineData("nanodet_m_320.onnx", 0)]
    public void A_trained_model_finds_a_labelled_person_in_a_region(string model, int sizeStep)
    {
        using var detector = new OnnxDetector(new OnnxOptions { Model = RealData.Require($"models/{model}") });
        Frame frame = Load(RealData.Require("models/reference/PETS09-S2L1_000001.png"));
        Detection best = detector.Detect(frame, new Box(431, 111, 160, 190), 1.5f, CancellationToken.None)[0];
        Assert.Equal(sizeStep, detector.Model.SizeStep);
        Assert.Equal("person", best.Class);
        Assert.InRange(best.Score, detector.Model.StrongScore, 1);
        Assert.InRange(best.Box.IoU(new Box(499, 158, 31, 75)), 0.7, 1);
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
