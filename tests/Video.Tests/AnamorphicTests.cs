using Pipeline.Engine.Video;
using Pipeline.Engine.Video.Ffmpeg;

namespace Video.Tests;

public sealed class AnamorphicTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("a.mp4", 80, 120, "-vf scale=80:120,setsar=2")]
    [InlineData("a.ts", 180, 120, "-vf scale=180:120,setsar=8/9")]
    [InlineData("container-only.mkv", 120, 120, "-vf scale=120:120,setsar=1 -aspect 4:3 -c:v ffv1")]
    public void Frames_have_the_displayed_shape_and_boxes_the_stored_pixels(string name, int width, int height, string encoding)
    {
        Reading reading = Clip.Read(Clip.Write(_scratch[name], encoding));

        Clip.AssertClean(reading, tolerance: 2.5);
        Assert.Equal(new Box(0, 0, width, height), reading.Frames[0].ToSource(reading.Frames[0].Bounds));
    }

    [Theory]
    [InlineData(null, null, "320x120 160x120 176x120 160x120 160x120")]
    [InlineData(80, null, "80x30 80x60 80x54 80x60 80x60")]
    [InlineData(null, 60, "160x60 80x60 88x60 80x60 80x60")]
    [InlineData(64, 64, "64x64 64x64 64x64 64x64 64x64")]
    public void The_shape_follows_a_change_of_tag_and_ignores_slight_or_absurd_ones(int? width, int? height, string sizes)
    {
        Assert.SkipWhen(FfmpegInstallation.Current.Libavformat.Major > 60, "From version 7, FFmpeg keeps to one tag.");
        string[] tags = ["2", "1", "12/11", "101/100", "50"];
        File.WriteAllBytes(_scratch["all.h264"], [.. tags.SelectMany(tag =>
            File.ReadAllBytes(Clip.Write(_scratch["part.h264"], $"-y -vf setsar={tag}:max=1000", frames: 2)))]);

        Reading reading = Clip.Read(new VideoSource { Location = _scratch["all.h264"], Width = width, Height = height });

        Assert.Equal(
            sizes.Split(' ').SelectMany(size => new[] { size, size }), reading.Frames.Select(f => $"{f.Width}x{f.Height}"));
        Assert.Equal(sizes.StartsWith("64", StringComparison.Ordinal) ? [] : [2, 4, 6], reading.Breaks);

        // Had FFmpeg sent another size than we expected, luma would have slipped into the chroma.
        Assert.All(reading.Frames, frame => Assert.InRange(frame.ChromaV.Pixels[^1], 127, 129));
    }
}
