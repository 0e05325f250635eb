using System.Drawing;
using Detectors.Onnx;
using Detectors.Onnx.Drawing;
using Detectors.Onnx.Formats;
using Detectors.Onnx.Sessions;

namespace Detectors.Tests.Onnx;

public sealed class FormatTests : ModelTests
{
    private const float Red = 0.8f, Blue = 0.4f;

    [Theory]
    [InlineData("Yolox", Blue, 64, "class2")]
    [InlineData("Yolov5", Red, 0, "class2")]
    [InlineData("Yolov8", Red, 0, "class2")]
    [InlineData("Yunet", Blue, 64, "face")]
    public void Each_convention_is_recognised_fed_and_decoded_in_both_precisions(string format, float score, int top, string name)
    {
        foreach (bool isHalf in new[] { false, true })
        {
            using var detector = Open(TestModel.Of(Enum.Parse<ModelFormat>(format), isHalf), new() { MinScore = 0.2 });
            Detection found = Assert.Single(detector.Detect(Orange));
            Assert.Equal(1, found.Box.IoU(new Box(32, top, 128, 64)), 0.01);
            Assert.Equal(score, found.Score, 0.01);
            Assert.Equal(name, found.Class);
        }
    }

    [Theory]
    [InlineData("Yolox", true, false, Blue)]
    [InlineData("Yolo11", false, true, Red)]
    public void An_ambiguous_model_asks_for_its_format_and_then_works(string name, bool decoded, bool transposed, float score)
    {
        var format = Enum.Parse<ModelFormat>(name);
        var model = TestModel.Of(format, decoded: decoded, transposed: transposed);
        Assert.Contains("Set \"format\"", Assert.Throws<InputException>(() => Open(model)).Message);

        using var detector = Open(model, new() { Format = format });
        Assert.Equal(score, Assert.Single(detector.Detect(Orange)).Score, 0.01);
    }

    [Theory]
    [InlineData("Yolox", "Yolov8")]
    [InlineData("Yolov8", "Yunet")]
    [InlineData("Yunet", "Yolov5")]
    public void A_format_that_contradicts_the_model_is_refused(string actual, string asked)
    {
        var options = new OnnxOptions { Format = Enum.Parse<ModelFormat>(asked) };
        var error = Assert.Throws<InputException>(() => Open(TestModel.Of(Enum.Parse<ModelFormat>(actual)), options));
        Assert.Contains("do not fit format " + asked, error.Message, StringComparison.OrdinalIgnoreCase);
    }

    [Theory]
    [InlineData(new long[] { 1, 3, 64, 64 }, new long[] { 1, 1000 }, 0)] // A classifier.
    [InlineData(new long[] { 1, 3, 64, 64 }, new long[] { 1, 300, 6 }, 0)] // Built-in NMS.
    [InlineData(new long[] { 1, 3, 64, 64 }, new long[] { 1, 56, 84 }, 40)] // Key points.
    [InlineData(new long[] { 1, 64, 64, 3 }, new long[] { 1, 7, 84 }, 0)]
    [InlineData(new long[] { 4, 3, 64, 64 }, new long[] { 4, 7, 84 }, 0)]
    [InlineData(new long[] { 1, 3, 64, 9000 }, new long[] { 1, 7, 84 }, 0)]
    [InlineData(new long[] { 1, 3, 8, 8 }, new long[] { 1, 7, 84 }, 0)] // Fails when it runs.
    public void A_model_that_cannot_be_read_is_refused_with_its_shapes(long[] input, long[] output, float value)
    {
        var model = new TestModel { InputShape = input };
        Array.Fill(model.Output("out", output).Fixed, value);
        string message = Assert.Throws<InputException>(() => Open(model)).Message;
        Assert.StartsWith(ModelPath, message);
        Assert.EndsWith(
            $"Inputs: images float[{string.Join(',', input)}]. Outputs: out float[{string.Join(',', output)}].", message);
    }

    [Fact]
    public void A_model_for_another_task_is_refused()
    {
        var model = TestModel.Of(ModelFormat.Yolov8);
        model.Metadata["task"] = "segment";
        Assert.Contains("\"segment\"", Assert.Throws<InputException>(() => Open(model)).Message);
    }

    [Fact]
    public void Missing_empty_foreign_and_cut_files_are_refused_by_name()
    {
        Assert.Contains("no such file", Assert.Throws<InputException>(() => Open()).Message);
        byte[] whole = File.ReadAllBytes(TestModel.Of(ModelFormat.Yolox).Save(ModelPath));
        foreach (byte[] content in new[] { [], "<html>Not Found</html>"u8.ToArray(), whole[..(whole.Length / 2)], whole[..^1] })
        {
            File.WriteAllBytes(ModelPath, content);
            Assert.StartsWith($"{ModelPath}: cannot be loaded", Assert.Throws<InputException>(() => Open()).Message);
        }
    }

    [Fact]
    public void Detections_under_the_least_score_are_left_out()
    {
        using var detector = Open(TestModel.Of(ModelFormat.Yolov8), new() { MinScore = Red + 0.02 });
        Assert.Empty(detector.Detect(Orange));
    }

    [Fact]
    public void A_model_with_free_sides_follows_the_frames_size()
    {
        var model = TestModel.Of(ModelFormat.Yolov8);
        model.InputShape = [-1, 3, -1, -1];
        using var detector = Open(model, new() { InputSize = TestModel.Side });

        // Fed 64x32 and then 64x64, with no padding either time.
        Assert.Equal(new Box(32, 64, 128, 64), Assert.Single(detector.Detect(Orange)).Box);
        Assert.Equal(new Box(16, 32, 64, 32), Assert.Single(detector.Detect(Solid(128, 128, 235, 128, 128))).Box);
    }

    [Fact]
    public void A_frame_of_any_size_lies_inside_the_input_with_padding_around_it()
    {
        var random = new Random(1);
        for (int i = 0; i < 200; i++)
        {
            Frame white = Solid(random.Next(1, 150), random.Next(1, 150), 235, 128, 128);
            var input = new ModelInput(i % 2 == 0 ? 96 : null, i % 3 == 0 ? 64 : null, 32, IsHalf: false);
            var pixels = new PixelConvention(IsBgr: false, Scale: 1, Padding: 114, IsCentered: i % 5 < 2, Enlarges: i % 7 < 3);
            var letterbox = Letterbox.Fit(new Rectangle(0, 0, white.Width, white.Height), input, 80, pixels);
            var (size, picture) = (letterbox.Size, letterbox.Picture);
            float[] tensor = new float[3 * size.Width * size.Height];
            letterbox.Draw(white, tensor);

            Assert.True(size.Width % 32 == 0 && size.Height % 32 == 0 && new Rectangle(Point.Empty, size).Contains(picture));
            Assert.True(tensor.Index().All(pixel => MathF.Round(pixel.Item) ==
                (picture.Contains(pixel.Index % size.Width, pixel.Index / size.Width % size.Height) ? 255 : 114)));
            Box whole = letterbox.ToFrame(new Box(picture.X, picture.Y, picture.Width, picture.Height));
            Assert.Equal(1, whole.IoU(white.Bounds), 1e-4);
        }
    }

    [Fact]
    public void Suppression_drops_weaker_overlapping_boxes_of_the_same_class_and_broken_ones()
    {
        Candidate best = new(new Box(0, 0, 10, 10), 0.9f, 0), otherClass = best with { Score = 0.6f, Class = 1 };
        Candidate twin = new(new Box(1, 0, 10, 10), 0.8f, 0), neighbor = new(new Box(6, 0, 10, 10), 0.7f, 0);
        Candidate[] broken = [new(new Box(float.NaN, 0, 5, 5), 1, 0), new(new Box(0, 0, float.PositiveInfinity, 5), 1, 0)];
        Assert.Equal(
            [best, neighbor, otherClass], NonMaxSuppression.Apply([otherClass, twin, .. broken, neighbor, best], 0.45f));
    }

    [Fact]
    public void A_model_that_fires_everywhere_gives_a_bounded_list()
    {
        var everywhere = Enumerable.Range(0, 5000).Select(i => new Candidate(new Box(10 * i, 0, 5, 5), 0.5f, 0));
        Assert.Equal(NonMaxSuppression.MaxDetections, NonMaxSuppression.Apply(everywhere, 0.45f).Count);
    }
}
