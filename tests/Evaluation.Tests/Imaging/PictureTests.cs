using Pipeline.Engine.Imaging;
using SkiaSharp;

namespace Evaluation.Tests.Imaging;

public sealed class PictureTests
{
    [Fact]
    public void A_jpeg_is_scaled_down_to_the_limit_and_keeps_its_colour()
    {
        using var canvas = new Canvas(new TestScene(641, 361).Draw(0));
        canvas.Fill(new(0, 0, 641, 361), Color.FromRgb(200, 40, 90));

        using SKBitmap picture = SKBitmap.Decode(JpegEncoder.Encode(canvas.Frame, new JpegOptions { MaxSide = 100 }));

        SKColor middle = picture.GetPixel(50, 28);
        Assert.Equal((100, 56), (picture.Width, picture.Height));
        Assert.All([middle.Red - 200, middle.Green - 40, middle.Blue - 90], error => Assert.InRange(error, -4, 4));
    }

    [Fact]
    public void Crops_and_marks_are_in_the_sources_pixels()
    {
        Frame frame = new TestScene().Draw(0) with { SourceWidth = 640, SourceHeight = 480 };
        using var canvas = new Canvas(frame, crop: new Box(200, 100, 200, 160));

        Overlay.Draw(canvas, [new Mark(new Box(240, 140, 80, 80), Id: 2)]);

        Assert.Equal((100, 80), (canvas.Frame.Width, canvas.Frame.Height));
        Assert.Equal(Color.Of(2).Y, canvas.Frame.Luma.Row(40)[20]);
        Assert.Equal(Color.Of(2).Y, canvas.Frame.Luma.Row(59)[40]);
        Assert.Equal(frame.Luma.Row(90)[140], canvas.Frame.Luma.Row(40)[40]);
    }

    [Fact]
    public void Labels_of_boxes_at_one_place_do_not_hide_each_other()
    {
        using var canvas = new Canvas(new TestScene().Draw(0));

        Overlay.Draw(canvas, [.. Enumerable.Range(1, 3).Select(id => new Mark(new Box(100, 100, 60, 60), id, "#1 50%"))]);

        byte[] column = [.. Enumerable.Range(0, 120).Select(y => canvas.Frame.ChromaU.Row(y)[55])];
        Assert.All([1, 2, 3], id => Assert.InRange(column.Count(Color.Of(id).U), 5, 12));
    }

    [Fact]
    public void Shrinking_averages_a_fine_pattern_instead_of_aliasing()
    {
        byte[] stripes = [.. Enumerable.Range(0, Frame.PackedLength(1000, 90)).Select(i => (byte)(i % 2 * 200))];
        using var canvas = new Canvas(Frame.FromPacked(stripes, 1000, 90, 0, default), maxSide: 93);

        Assert.All(canvas.Frame.Luma.Pixels.ToArray(), level => Assert.InRange(level, 90, 110));
    }

    [Fact]
    public void Any_size_crop_and_mark_gives_a_picture_and_leaves_the_frame_alone()
    {
        var random = new Random(3);
        float[] extremes = [0, -1, 0.01f, 1e9f, -1e9f, float.NaN, float.PositiveInfinity];
        for (int i = 0; i < 400; i++)
        {
            Frame frame = new TestScene(random.Next(1, 90), random.Next(1, 90)).Draw(0);
            byte[] before = frame.Luma.Pixels.ToArray();
            int limit = random.Next(1, 120);
            Mark[] marks = [new(AnyBox(), random.NextInt64() - long.MaxValue / 2, "#12 Vélo 99%", IsDashed: i % 2 == 0)];

            using SKBitmap picture =
                SKBitmap.Decode(JpegEncoder.Encode(frame, new() { Crop = AnyBox(), MaxSide = limit, Marks = marks }));

            Assert.InRange(Math.Max(picture.Width, picture.Height), 1, limit);
            Assert.Equal(before, frame.Luma.Pixels);
        }

        Box AnyBox() => new(Any(), Any(), Any(), Any());
        float Any() => random.Next(8) == 0 ? extremes[random.Next(extremes.Length)] : random.NextSingle() * 100 - 20;
    }

    [Theory]
    [InlineData(false, 0, 85, 255)]
    [InlineData(true, 64, 128, 255)]
    public void A_map_spans_black_to_white(bool aroundZero, int low, int zero, int high)
    {
        byte[] png =
            MapPicture.Png(new ValueMap(4, 1, new[] { -1, 0, 2, float.NaN }), aroundZero ? MapColors.Signed : MapColors.Grey);

        using SKBitmap picture = SKBitmap.Decode(png);
        Assert.Equal([low, zero, high, 128], picture.Pixels.Select(pixel => (int)pixel.Green));
    }

    [Theory]
    [InlineData(1, 32, 0, 0)]
    [InlineData(2, 32, 31, 0)]
    [InlineData(3, 32, 31, 15)]
    [InlineData(6, 16, 15, 0)]
    [InlineData(8, 16, 0, 31)]
    public void A_still_picture_is_loaded_upright_in_video_range(byte exifOrientation, int width, int brightX, int brightY)
    {
        using var folder = new ScratchFolder();
        uint[] pixels = [.. Enumerable.Range(0, 32 * 16).Select(i => i % 32 < 8 && i / 32 < 8 ? 0xFFFFFFFF : 0xFF000000)];
        byte[] jpeg = RgbaPicture.Encode(pixels, 32, 16, SKEncodedImageFormat.Jpeg, 100);
        byte[] exif = [0xFF, 0xE1, 0, 34, .. "Exif\0\0MM\0*"u8, 0, 0, 0, 8, 0, 1, 1, 0x12,
            0, 3, 0, 0, 0, 1, 0, exifOrientation, 0, 0, 0, 0, 0, 0];
        File.WriteAllBytes(folder["a.jpg"], [.. jpeg[..2], .. exif, .. jpeg[2..]]);

        Frame frame = StillPicture.LoadGrey(folder["a.jpg"]);

        Assert.Equal(width, frame.Width);
        Assert.Equal(235, frame.Luma.Row(brightY)[brightX]);
        Assert.Equal(16, frame.Luma.Row(frame.Height - 1 - brightY)[width - 1 - brightX]);
    }

    [Fact]
    public void A_missing_or_damaged_picture_is_bad_input()
    {
        using var folder = new ScratchFolder();
        byte[] jpeg = JpegEncoder.Encode(new TestScene().Draw(0), new JpegOptions());
        File.WriteAllBytes(folder["cut.jpg"], jpeg[..(jpeg.Length / 2)]);

        Assert.All([folder["none.jpg"], folder.Write("text.jpg", "hello"), folder["cut.jpg"]], path =>
            Assert.StartsWith(
                path, Assert.Throws<InputException>(() => StillPicture.LoadGrey(path)).Message, StringComparison.Ordinal));
    }
}
