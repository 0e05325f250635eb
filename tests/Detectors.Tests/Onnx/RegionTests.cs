using System.Drawing;
using Detectors.Onnx;
using Detectors.Onnx.Formats;
using Detectors.Onnx.Sessions;

namespace Detectors.Tests.Onnx;

public sealed class RegionTests : ModelTests
{
    private static readonly CancellationToken Never = CancellationToken.None;

    [Theory]
    [InlineData(0.5f, false)]
    [InlineData(1, true)]
    [InlineData(2, false)]
    public void A_fully_convolutional_model_sees_any_region_at_the_scale_asked(float scale, bool hasConstantShapes)
    {
        new ConvolutionalModel { HasConstantShapes = hasConstantShapes }.Save(ModelPath);
        using var detector = Open();
        Assert.Equal(new DetectorModel("", 64, 64, SizeStep: 32, StrongScore: 0.5f), detector.Model with { Id = "" });

        int cell = (int)(16 / scale);
        var square = new Rectangle(31 + 5 * cell, 17 + 2 * cell, cell, cell);
        Detection found = Assert.Single(detector.Detect(Square(square), new Box(31, 17, 250, 101), scale, Never));
        Assert.Equal(1, found.Box.IoU(new Box(square.X, square.Y, cell, cell)), 0.06);
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void A_model_that_fails_or_errs_at_other_sizes_keeps_its_own_and_ignores_the_scale(bool fails, bool errs)
    {
        new ConvolutionalModel { HasConstantGrid = fails, DependsOnArea = errs }.Save(ModelPath);
        using var detector = Open();
        Assert.Equal(0, detector.Model.SizeStep);

        Frame frame = Square(new Rectangle(132, 52, 32, 32));
        Assert.Equal(new Box(132, 52, 32, 32), Assert.Single(detector.Detect(frame, new Box(100, 20, 128, 100), 3, Never)).Box);
    }

    [Theory]
    [InlineData(null, 1)]
    [InlineData(0.25, 0)]
    public void A_region_gives_weak_detections_unless_the_user_set_a_least_score(double? minScore, int count)
    {
        new ConvolutionalModel().Save(ModelPath);
        using var detector = Open(options: new() { MinScore = minScore });
        Frame dim = Square(new Rectangle(0, 0, 80, 80), luma: 148); // Scores 0.2 when the frame is fitted to the model.
        Assert.Equal(count, detector.Detect(dim, dim.Bounds, 0.2f, Never).Count);
        Assert.Empty(detector.Detect(dim));
    }

    [Fact]
    public void Boxes_stay_inside_any_region_at_any_scale()
    {
        new ConvolutionalModel().Save(ModelPath);
        using var detector = Open();
        Frame white = Solid(161, 121, 235, 128, 128);
        var random = new Random(1);
        int count = 0;
        for (int i = 0; i < 100; i++)
        {
            var (x, y) = (random.Next(white.Width), random.Next(white.Height));
            var region = new Box(x, y, random.Next(1, white.Width - x + 1), random.Next(1, white.Height - y + 1));
            IReadOnlyList<Detection> found = detector.Detect(white, region, 0.05f + 2 * random.NextSingle(), Never);
            Assert.All(found, detection => Assert.Equal(detection.Box.Area, detection.Box.Intersect(region).Area, 0.05));
            count += found.Count;
        }

        Assert.True(count > 100);
        Assert.Empty(detector.Detect(white, new Box(500, 0, 10, 10), 1, Never));
    }

    [Fact]
    public void Detectors_have_one_id_exactly_when_they_share_a_session()
    {
        using OnnxDetector first = Open(TestModel.Of(ModelFormat.Yolov8), new() { Threads = 1 });
        using OnnxDetector same = Open(options: new() { Threads = 1, MinScore = 0.5 });
        using OnnxDetector other = Open(options: new() { Threads = 2 });
        Assert.Equal(first.Model.Id, same.Model.Id);
        Assert.NotEqual(first.Model.Id, other.Model.Id);
    }

    [Fact]
    public void Damaged_bytes_are_rewritten_or_refused_as_invalid()
    {
        byte[] whole = File.ReadAllBytes(new ConvolutionalModel().Save(ModelPath));
        var random = new Random(1);
        for (int i = 0; i < 300; i++)
        {
            byte[] damaged = i % 3 == 0 ? whole[..random.Next(whole.Length)] : [.. whole];
            random.NextBytes(damaged.AsSpan(random.Next(damaged.Length), Math.Min(1, damaged.Length)));
            Exception? error = Record.Exception(() => DeclaredSizes.Free(damaged, "images", new Size(64, 64)));
            Assert.True(error is null or InvalidDataException, $"{error}");
        }
    }

    private static Frame Square(Rectangle square, byte luma = 235)
    {
        const int width = 320, height = 160;
        byte[] pixels = new byte[Frame.PackedLength(width, height)];
        pixels.AsSpan(width * height).Fill(128);
        for (int y = square.Top; y < square.Bottom; y++)
        {
            pixels.AsSpan(y * width + square.X, square.Width).Fill(luma);
        }

        return Frame.FromPacked(pixels, width, height, 0, TimeSpan.Zero);
    }
}
