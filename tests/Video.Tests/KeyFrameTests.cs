using Pipeline.Engine.Video;

namespace Video.Tests;

public sealed class KeyFrameTests : IDisposable
{
    private const string H265 = "-c:v libx265 -preset ultrafast -crf 6 -x265-params log-level=none:scenecut=0:repeat-headers=1";

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(H265 + ":keyint=10:bframes=0:open-gop=0", null)]
    [InlineData(H265 + ":keyint=10:bframes=0:open-gop=0", 5.0)]
    [InlineData(H265 + ":keyint=10:bframes=2:open-gop=1", null)]
    [InlineData("-c:v libx264 -preset ultrafast -crf 6 -g 10", null)]
    [InlineData("-c:v mpeg4 -q:v 1 -qmin 1 -g 10", null)]
    [InlineData("-c:v mpeg2video -q:v 1 -qmin 1 -g 10", null)]
    [InlineData("-c:v flv -q:v 1 -qmin 1 -g 10", null)]
    public void Video_that_is_joined_between_key_frames_starts_at_the_next(string encoding, double? fps)
    {
        string joined = WithoutFirstPackets(Clip.Write(_scratch["whole.mkv"], encoding));
        using var camera = HttpCamera.Sending(File.ReadAllBytes(joined));

        foreach (string location in new[] { joined, $"http://{camera.Host}/cam" })
        {
            List<Frame> frames = Clip.Read(new VideoSource { Location = location, Fps = fps, TimeoutSeconds = 60 }).Frames;

            // At a lower rate, the key frame itself is one of those left out.
            Assert.Equal(fps is null ? 10 : 2, frames.Count);
            Assert.Equal(TimeSpan.Zero, frames[0].Timestamp);
            Clip.AssertShows(fps is null ? 10 : 13, frames[0], tolerance: 2);
        }
    }

    [Fact]
    public void An_mp4_that_was_cut_without_encoding_keeps_the_frames_before_its_first_visible_key_frame()
    {
        Clip.Write(_scratch["whole.mp4"], H265 + ":keyint=10:bframes=0");
        Clip.Ffmpeg("-ss 0.12 -i {} -c copy -movflags faststart {}", _scratch["whole.mp4"], _scratch["cut.mp4"]);

        List<Frame> frames = Clip.Read(_scratch["cut.mp4"]).Frames;

        Assert.Equal(17, frames.Count);
        Clip.AssertShows(3, frames[0], tolerance: 2);
    }

    [Theory]
    [InlineData("-c:v libx264 -preset ultrafast -crf 6 -g 5 -intra-refresh 1")]
    [InlineData(H265 + ":keyint=5:bframes=0:intra-refresh=1 -vf setpts=N*2/TB -vsync passthrough")]
    public void A_stream_that_is_refreshed_in_stripes_is_shown_though_it_has_no_key_frame(string encoding)
    {
        Reading reading = Clip.Read(WithoutFirstPackets(Clip.Write(_scratch["whole.mkv"], encoding)));

        Assert.InRange(reading.Frames.Count, 1, 16);
    }

    [Fact]
    public void A_file_that_ends_before_a_key_frame_says_so() => Assert.Contains(
        "key frame", Clip.Refusal(WithoutFirstPackets(Clip.Write(_scratch["whole.mkv"], "-c:v mpeg4 -g 100"))));

    // The container keeps the codec's parameters, as RTSP's description does.
    private string WithoutFirstPackets(string whole)
    {
        Clip.Ffmpeg("-i {} -ss 0.1 -c copy -copyinkf {}", whole, _scratch["joined.mkv"]);
        return _scratch["joined.mkv"];
    }
}
