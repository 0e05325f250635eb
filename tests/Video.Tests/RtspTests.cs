using Pipeline.Engine.Video;
using Pipeline.Engine.Video.Ffmpeg;

namespace Video.Tests;

public sealed class RtspTests : IDisposable
{
    private const string Awkward = "p@ss/w#r%41:d '\\+é";

    private readonly ScratchFolder _scratch = new();
    private readonly string _video;

    public RtspTests() => _video = Clip.Write(_scratch["clip.mp4"]);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_camera_is_followed_through_being_off_dying_freezing_and_changing_size()
    {
        using var camera = new RtspCamera(_video);
        using var watched = new WatchedFeed(new VideoSource { Location = camera.Url, TimeoutSeconds = 1.5 });
        await watched.GoesDown("connection was refused");

        await camera.Start();
        await watched.ComesUp();

        camera.Stop();
        await watched.TakeUntil(() => !watched.Feed.Health.IsUp);
        camera.Video = Clip.Write(_scratch["small.mp4"], "-s 96x64");
        await camera.Start();
        await watched.TakeUntil(() => watched.Taken[^1].Frame.Width == 96);
        Assert.True(watched.Taken[^1].FollowsBreak);

        camera.Freeze();
        await watched.GoesDown("stalled");
        await watched.GoesDown("does not answer");
        camera.Thaw();
        await watched.ComesUp();

        Clip.AssertRising(watched.Taken.Select(taken => taken.Frame.Timestamp));
        Assert.Equal(watched.Taken.Count, watched.Taken.DistinctBy(taken => taken.Frame.Index).Count());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_awkward_password_works_as_a_key_and_in_the_url_and_a_wrong_one_is_named(bool digest)
    {
        using RtspCamera camera = await new RtspCamera(_video) { Password = Awkward, Digest = digest }.Start();
        string encoded = camera.Url.Replace("//", $"//viewer:{Uri.EscapeDataString(Awkward)}@", StringComparison.Ordinal);
        var byKey = new VideoSource { Location = camera.Url, Username = "viewer", Password = Awkward, TimeoutSeconds = 60 };

        Assert.All([byKey, new VideoSource { Location = encoded, TimeoutSeconds = 60 }], source =>
        {
            using var reader = VideoReader.Open(source);
            bool urlIsHidden = !Processes.CommandLine(reader.ProcessId).Contains("127.0.0.1", StringComparison.Ordinal);
            Assert.Equal(FfmpegInstallation.Current.IsAtLeast5, urlIsHidden);
            Clip.AssertShows(0, Clip.Read(reader, atMost: 1).Frames[0]);
        });
        Assert.Equal($"{camera.Url}: the camera refused the user name or password (401). Check both.",
            Clip.Refusal(byKey with { Password = "wrong" }));
    }

    [Fact]
    public async Task A_camera_that_needs_udp_is_found_out_and_wrong_settings_are_named()
    {
        using RtspCamera camera = await new RtspCamera(_video) { UdpOnly = true }.Start();
        var source = new VideoSource { Location = camera.Url, TimeoutSeconds = 60 };

        Assert.Equal(5, Clip.Read(source, atMost: 5).Frames.Count);
        Assert.Equal(5, Clip.Read(source with { Transport = RtspTransport.Udp }, atMost: 5).Frames.Count);
        Assert.Contains("Set transport to auto", Clip.Refusal(source with { Transport = RtspTransport.Tcp }));
        Assert.Contains("no stream at this path", Clip.Refusal(source with { Location = camera.Url + "era" }));
    }

    [Fact]
    public async Task A_slow_consumer_and_a_burst_lose_the_oldest_frames_and_each_is_counted()
    {
        using RtspCamera camera = await new RtspCamera(_video).Start();
        using var watched = new WatchedFeed(new VideoSource { Location = camera.Url, TimeoutSeconds = 60 });
        await watched.Take(1);

        camera.Freeze();
        await watched.TakeUntil(() => watched.Feed.Health.FrameAge.TotalSeconds > 1);
        int before = watched.Drops;
        camera.Thaw();
        await Eventually.True(() => watched.Drops > before + 20);
        camera.Stop();
        await Eventually.True(() => !watched.Feed.Health.IsUp);
        int taken = watched.Taken.Count;
        await watched.Take(CameraFeed.LiveQueueLength);

        Assert.Null(watched.Feed.Take(TimeSpan.Zero));
        Assert.Equal(watched.Taken[^1].Frame.Index + 1, watched.Taken.Count + watched.Drops);
        Assert.Equal(CameraFeed.LiveQueueLength - 1, watched.Taken[^1].Frame.Index - watched.Taken[taken].Frame.Index);
    }
}
