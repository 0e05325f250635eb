using Pipeline.Engine.Imaging;
using Pipeline.Engine.Video;
using SkiaSharp;

namespace Video.Tests;

public sealed class ColorTests : IDisposable
{
    // Read with the wrong matrix, one of its channels is off by 8 or more.
    private static readonly SKColor Green = new(40, 200, 60);

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("a.mp4", "160x120", "bt709", "-colorspace bt709", ColorMatrix.Bt709)]
    [InlineData("a.ts", "1280x720", "bt601", "-colorspace smpte170m", ColorMatrix.Bt601)]
    [InlineData("a.mkv", "160x120", "bt2020", "-colorspace bt2020nc -pix_fmt yuv420p10le -c:v ffv1", ColorMatrix.Bt2020)]
    [InlineData("full.mp4", "160x120", "bt709:out_range=pc", "-colorspace bt709 -color_range pc", ColorMatrix.Bt709)]
    [InlineData("untagged.mp4", "720x576", "bt601", "-colorspace unknown", ColorMatrix.Bt601)]
    [InlineData("untagged.mp4", "1280x720", "bt709", "-colorspace unknown", ColorMatrix.Bt709)]
    [InlineData("portrait.mp4", "360x640", "bt601", "-colorspace unknown", ColorMatrix.Bt601)]
    [InlineData("a.jpg", "1280x720", "bt601:out_range=pc", "-pix_fmt yuvj420p", ColorMatrix.Bt601)]
    [InlineData("a.bmp", "1280x720", "bt601", "-pix_fmt bgr24", ColorMatrix.Bt601)]
    public void A_frame_knows_its_matrix_and_its_jpeg_has_the_right_colour(
        string name, string size, string matrix, string encoding, ColorMatrix expected)
    {
        string format = encoding.Contains("-pix_fmt") ? "" : " -pix_fmt yuv420p";
        Clip.Ffmpeg(
            $"-f lavfi -i color=0x28C83C:s={size},format=rgb24 -frames:v 1 "
                + $"-vf scale=out_color_matrix={matrix} {encoding}{format} {{}}",
            _scratch[name]);

        Frame frame = Assert.Single(Clip.Read(new VideoSource { Location = _scratch[name], Width = 128 }).Frames);

        Assert.Equal(expected, frame.ColorMatrix);
        using SKBitmap picture = SKBitmap.Decode(JpegEncoder.Encode(frame, new JpegOptions { Quality = 100 }));
        AssertNear(Green, picture.GetPixel(20, 20));
    }

    [Theory]
    [InlineData("a.mp4", 160, 120, ColorMatrix.Bt709)]
    [InlineData("a.mp4", 1281, 721, ColorMatrix.Bt2020)]
    [InlineData("a.avi", 1280, 720, ColorMatrix.Bt601)]
    public void A_rendered_video_shows_the_picture_and_the_boxes_in_their_colours(
        string name, int width, int height, ColorMatrix matrix)
    {
        byte[] pixels = new byte[Frame.PackedLength(width, height)];
        using var canvas = new Canvas(Frame.FromPacked(pixels, width, height, 0, default) with { ColorMatrix = matrix });
        canvas.Fill(new(0, 0, width, height), Color.FromRgb(Green.Red, Green.Green, Green.Blue));
        using (var writer = new VideoWriter(_scratch[name], width, height, 25))
        {
            writer.Write(canvas.Frame);
            writer.Finish();
        }

        // An AVI has no tag, and FFmpeg alone among players does not go by the size then.
        string assumed = name.EndsWith(".avi", StringComparison.Ordinal) ? "bt709" : "auto";
        Clip.Ffmpeg(
            $"-i {{}} -vf scale=in_color_matrix={assumed}:flags=accurate_rnd+full_chroma_int {{}}",
            _scratch[name],
            _scratch["a.png"]);

        using SKBitmap picture = SKBitmap.Decode(_scratch["a.png"]);
        AssertNear(Green, picture.GetPixel(20, 20));
    }

    [Fact]
    public void Whole_pictures_of_any_size_are_converted_as_their_single_pixels_are()
    {
        var random = new Random(1);
        for (int run = 0; run < 200; run++)
        {
            int width = random.Next(1, 300), height = random.Next(1, 6);
            var (from, to) = ((ColorMatrix)random.Next(3), (ColorMatrix)random.Next(3));
            byte[] before = new byte[Frame.PackedLength(width, height)];
            random.NextBytes(before);
            byte[] after = [.. before];

            ColorConversion.Apply(after, width, height, from, to);

            var conversion = new ColorConversion(from, to);
            for (int i = 0; i < width * height; i++)
            {
                var (y, u, v) = At(before, i % width, i / width);
                Assert.Equal(conversion.Apply(y, u, v), At(after, i % width, i / width));
            }

            (byte, byte, byte) At(byte[] pixels, int x, int y)
            {
                Frame frame = Frame.FromPacked(pixels, width, height, 0, default);
                return (frame.Luma.Row(y)[x], frame.ChromaU.Row(y / 2)[x / 2], frame.ChromaV.Row(y / 2)[x / 2]);
            }
        }
    }

    private static void AssertNear(SKColor expected, SKColor actual) => Assert.True(
        new[] { expected.Red - actual.Red, expected.Green - actual.Green, expected.Blue - actual.Blue }.Max(Math.Abs) <= 4,
        $"{actual} is not {expected}");
}
