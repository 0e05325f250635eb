using Pipeline.Engine.Video;
using Pipeline.Engine.Video.Ffmpeg;
using Pipeline.Engine.Video.Sources;

namespace Video.Tests;

public sealed class PictureTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("png", 1)]
    [InlineData("jpg", 1)]
    [InlineData("bmp", 1.5)]
    [InlineData("tif", 1)]
    [InlineData("pgm", 1)]
    [InlineData("ppm", 1.5)]
    [InlineData("webp", 2)]
    public void Each_format_gives_the_clean_frames(string extension, double tolerance) =>
        Clip.AssertClean(Clip.Read(Path.GetDirectoryName(Write(extension)[0])!), tolerance);

    [Fact]
    public void Odd_names_mixed_formats_and_stray_files_change_nothing()
    {
        string[] jpegs = Write("jpg"), pngs = Write("png");
        string folder = Directory.CreateDirectory(_scratch["it's 100%d: é"]).FullName;
        for (int i = 0; i < Clip.Frames; i++)
        {
            File.Move(i is 7 or 8 ? pngs[i] : jpegs[i], Path.Combine(folder, $"Frame {95 + i}.{(i % 2 == 0 ? "JPG" : "jpeg")}"));
        }

        Array.ForEach(
            ["Thumbs.db", "._Frame 95.JPG", "groundtruth.txt"], name => File.WriteAllText(Path.Combine(folder, name), "x"));

        Clip.AssertClean(Clip.Read(folder));
    }

    [Theory]
    [InlineData("10.png 9.png 100.png", "9.png 10.png 100.png")]
    [InlineData("b.png a.png C.png", "a.png b.png C.png")]
    [InlineData("cam2_10.jpg cam10_1.jpg cam2_9.jpg", "cam2_9.jpg cam2_10.jpg cam10_1.jpg")]
    [InlineData("1.jpg 2.jpg cover.jpg", "1.jpg 2.jpg")]
    [InlineData("1.jpg 2.jpg 3.jpg 2-copy.jpg thumb1.png", "1.jpg 2.jpg 3.jpg")]
    [InlineData("1.jpg 2.jpg 3.jpg 2.png", "1.jpg 2.jpg 3.jpg")]
    public void Pictures_are_in_natural_order_and_strays_are_left_out_with_a_warning(string present, string expected)
    {
        Array.ForEach(present.Split(' '), name => _scratch.Write(name, ""));
        List<string> warnings = [];

        Assert.Equal(expected, string.Join(' ', PictureFolder.List(_scratch.Root, warnings).Select(Path.GetFileName)));
        Assert.Equal(present.Length == expected.Length ? 0 : 1, warnings.Count);
    }

    [Fact]
    public void A_list_is_read_in_its_own_order_at_the_given_rate()
    {
        string[] all = Write("png");
        using var reader =
            VideoReader.Open(new VideoSource { Location = "a list", Pictures = [all[9], all[2], all[9]], Fps = 2 });

        Reading reading = Clip.Read(reader);

        Assert.Equal((3, 2), (reader.ExpectedFrames, reader.FrameRate));
        Assert.Equal([0, 0.5, 1], reading.Frames.Select(frame => frame.Timestamp.TotalSeconds));
        Assert.All(reading.Frames.Zip([9, 2, 9]), pair => Clip.AssertShows(pair.Second, pair.First));
    }

    [Theory]
    [InlineData("png")]
    [InlineData("jpg")]
    public void A_damaged_picture_is_named_and_the_others_keep_their_index(string extension)
    {
        string[] all = Write(extension);
        int[] damaged = [0, 1, 7, 19];
        Array.ForEach(damaged, i => File.WriteAllBytes(all[i], File.ReadAllBytes(all[i])[..(i == 1 ? 0 : 20)]));

        Reading reading = Clip.Read(Path.GetDirectoryName(all[0])!);

        Assert.Equal(Enumerable.Range(0, Clip.Frames).Except(damaged), reading.Frames.Select(frame => (int)frame.Index));
        Assert.All(reading.Frames, frame => Clip.AssertShows((int)frame.Index, frame));
        Assert.Equal(damaged.Select(i => all[i]), reading.Warnings.Select(warning => warning.Split(": ")[0]));
    }

    [Fact]
    public void A_picture_of_another_size_or_colour_model_keeps_its_place()
    {
        string[] all = Write("jpg");
        Clip.Ffmpeg("-i {} -s 81x61 {}", all[0], all[5]);
        Clip.Ffmpeg("-i {} -pix_fmt yuvj444p {}", all[0], all[10]);

        Reading reading = Clip.Read(Path.GetDirectoryName(all[0])!);

        Assert.Equal(Clip.Frames, reading.Frames.Count);
        Assert.Equal([5, 6], reading.Breaks);
        Assert.Equal(81, reading.Frames[5].Width);
        Clip.AssertShows(19, reading.Frames[19]);
    }

    [Fact]
    public void A_photograph_is_turned_as_its_exif_says()
    {
        Assert.SkipUnless(FfmpegInstallation.Current.IsAtLeast5, "FFmpeg 4 ignores a picture's orientation.");
        Clip.Write(_scratch["photo.jpg"], "-vf transpose=cclock -c:v mjpeg -q:v 1 -qmin 1", frames: 1);
        byte[] jpeg = File.ReadAllBytes(_scratch["photo.jpg"]);
        byte[] turnRight =
            Convert.FromHexString("FFE1002245786966" + "00004D4D002A00000008" + "0001011200030000000100060000" + "00000000");
        File.WriteAllBytes(_scratch["photo.jpg"], [.. jpeg[..2], .. turnRight, .. jpeg[2..]]);

        Clip.AssertShows(0, Assert.Single(Clip.Read(_scratch["photo.jpg"]).Frames));
    }

    [Fact]
    public void A_folder_without_pictures_points_to_the_one_inside_that_has_some()
    {
        Assert.Contains("no pictures", Clip.Refusal(_scratch.Root));

        _scratch.Write("img/1.jpg", "");

        Assert.Contains($"Did you mean {_scratch["img"]}?", Clip.Refusal(_scratch.Root));
    }

    private string[] Write(string extension)
    {
        string folder = Directory.CreateDirectory(_scratch[extension]).FullName;
        string codec = extension switch
        {
            "jpg" => "mjpeg -q:v 1 -qmin 1",
            "tif" => "tiff -pix_fmt gray",
            "webp" => "libwebp -quality 100",
            _ => extension,
        };
        Clip.Write(Path.Combine(folder, $"%d.{extension}"), $"-sws_flags accurate_rnd+full_chroma_int -f image2 -c:v {codec}");
        return [.. Enumerable.Range(1, Clip.Frames).Select(number => Path.Combine(folder, $"{number}.{extension}"))];
    }
}
