using System.Security.Cryptography.X509Certificates;
using System.Text;
using Microsoft.Extensions.Time.Testing;
using Pipeline.Engine.Video;
using Pipeline.Engine.Video.Ffmpeg;

namespace Video.Tests;

public sealed class HttpTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("clip.mp4", "-movflags faststart")]
    [InlineData("clip.avi", "-c:v mjpeg -q:v 1 -qmin 1")]
    [InlineData("wraps.ts", "-output_ts_offset 95442")]
    public void A_video_on_a_web_server_gives_the_clean_frames(string name, string encoding)
    {
        using var camera = HttpCamera.Sending(Encode(name, encoding));

        Clip.AssertClean(Clip.Read(Source(camera, name)));
    }

    [Fact]
    public void An_hls_playlist_gives_the_clean_frames()
    {
        Clip.Write(_scratch["live.m3u8"], "-hls_time 0.2 -hls_list_size 0");
        using var camera = new HttpCamera((request, connection, _) =>
        {
            byte[] file = File.ReadAllBytes(_scratch[Path.GetFileName(request.Split(' ')[1])]);
            return HttpCamera.Send(connection, $"200 OK\r\nContent-Length: {file.Length}", file);
        });

        Clip.AssertClean(Clip.Read(Source(camera, "live.m3u8")));
    }

    [Fact]
    public async Task Video_that_arrives_all_at_once_is_played_at_its_own_rate()
    {
        using var camera = HttpCamera.Sending(Encode("clip.ts"));
        long start = TimeProvider.System.GetTimestamp();
        using var watched = new WatchedFeed(Source(camera));

        await watched.TakeUntil(() => watched.Taken.Count > 0 && watched.Taken[^1].Frame.Index >= Clip.Frames - 1);

        // A lower bound, which no load can break.
        Assert.True(
            TimeProvider.System.GetElapsedTime(start, watched.Taken[^1].ArrivedAt) > 0.95 * (Clip.Frames - 1) * Clip.Interval);
    }

    [Fact]
    public void Multipart_jpeg_is_timed_by_arrival()
    {
        byte[] part = Encode("one.mpjpeg", "-c:v mjpeg -f mpjpeg");
        using var camera = new HttpCamera((_, connection, _) =>
            HttpCamera.Send(connection, "200 OK\r\nContent-Type: multipart/x-mixed-replace;boundary=ffmpeg", part));
        var time = new FakeTimeProvider();
        using var reader = new VideoReader(Source(camera), new ReaderContext(time, CancellationToken.None));

        TimeSpan[] times = [.. Enumerable.Range(0, 3).Select(_ =>
        {
            time.Advance(TimeSpan.FromSeconds(0.5));
            return Clip.Read(reader, atMost: 1).Frames[0].Timestamp;
        })];

        Assert.Equal([0, 0.5, 1], times.Select(t => t.TotalSeconds));
    }

    [Fact]
    public void Jumps_in_time_and_a_new_size_are_breaks_and_time_still_rises()
    {
        using var camera = HttpCamera.Sending([
            .. Encode("a.ts", "-output_ts_offset 100"),
            .. Encode("back.ts", "-output_ts_offset 80"),
            .. Encode("ahead.ts", "-output_ts_offset 3000"),
            .. Encode("smaller.ts", "-output_ts_offset 3000.8 -s 96x64")]);

        Reading reading = Clip.Read(Source(camera));

        Assert.Equal([20, 40, 60], reading.Breaks);
        Assert.Equal(80, reading.Frames.Count);

        // A break lasts one interval. That is estimated from the declared rate, which FFmpeg 7 doubles for this stream.
        Assert.All(reading.Frames.Zip(reading.Frames.Skip(1)), (pair, i) => Assert.Equal(
            Clip.Interval.TotalMilliseconds,
            (pair.Second.Timestamp - pair.First.Timestamp).TotalMilliseconds,
            tolerance: i % Clip.Frames == Clip.Frames - 1 ? 2 : 0));
    }

    [Fact]
    public void Joining_a_stream_with_sound_long_before_a_key_frame_waits_for_it()
    {
        Clip.Write(_scratch["silent.ts"], "-c:v libx264 -preset ultrafast -crf 8 -g 100 -sc_threshold 0", frames: 120);
        Clip.Ffmpeg("-f lavfi -i sine=d=4.8 -i {} -map 0 -map 1 -c:v copy {}", _scratch["silent.ts"], _scratch["sound.ts"]);
        using var camera = HttpCamera.Sending(File.ReadAllBytes(_scratch["sound.ts"])[(188 * 100)..]);

        Clip.AssertClean(Clip.Read(Source(camera)));
    }

    [Fact]
    public void Corrupt_packets_and_a_flood_of_complaints_do_not_end_the_stream()
    {
        byte[] noisy = Encode("noisy.ts", "-bsf:v noise=amount=200", frames: 200);
        using var camera = HttpCamera.Sending([.. Encode("a.ts"), .. noisy, .. Encode("b.ts", "-output_ts_offset 8")]);

        Reading reading = Clip.Read(Source(camera));

        Clip.AssertShows(Clip.Frames - 1, reading.Frames[^1]);
        Clip.AssertRising(reading.Frames.Select(frame => frame.Timestamp));
    }

    [Theory]
    [InlineData("http")]
    [InlineData("rtsp")]
    public async Task With_default_settings_a_silent_server_is_down_within_ten_seconds(string scheme)
    {
        using var camera = HttpCamera.Silent();
        var time = new FakeTimeProvider();
        using var watched = new WatchedFeed(new VideoSource { Location = $"{scheme}://{camera.Host}/cam" }, time);
        await Eventually.True(() => !camera.Requests.IsEmpty);

        time.Advance(TimeSpan.FromSeconds(9));

        await Eventually.True(() => watched.Feed.Health.State == FeedState.Down);
        Assert.InRange(watched.Feed.Health.FrameAge.TotalSeconds, 9, 10);
        Assert.NotEmpty(watched.Feed.Health.Reason!);
    }

    [Fact]
    public void A_single_pass_reports_silence_and_a_freeze()
    {
        using var silent = HttpCamera.Silent();
        using var frozen = HttpCamera.Sending(Encode("clip.ts"), closes: false);
        Assert.Contains("does not answer", Clip.Refusal(Source(silent) with { TimeoutSeconds = 0.3 }));

        var time = new FakeTimeProvider();
        using var reader = new VideoReader(Source(frozen), new ReaderContext(time, default));
        Clip.Read(reader, atMost: 1);
        time.AutoAdvanceAmount = TimeSpan.FromSeconds(20);
        Assert.Contains("stalled", Assert.Throws<SourceException>(() => Clip.Read(reader)).Message);
    }

    [Fact]
    public async Task Cancelling_ends_the_wait_for_a_silent_server()
    {
        using var camera = HttpCamera.Silent();
        using var cancellation = new CancellationTokenSource();
        Task opening = Task.Factory.StartNew(
            () => VideoReader.Open(Source(camera) with { TimeoutSeconds = 600 }, cancellation.Token),
                TaskCreationOptions.LongRunning);
        await Eventually.True(() => !camera.Requests.IsEmpty);

        await cancellation.CancelAsync();

        await Assert.ThrowsAsync<OperationCanceledException>(() => opening.WaitAsync(TimeSpan.FromSeconds(60)));
    }

    [Theory]
    [InlineData("200 OK", "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nfile://PATH\n#EXT-X-ENDLIST\n")]
    [InlineData("200 OK", "ffconcat version 1.0\nfile 'file:PATH'\noption protocol_whitelist file\n")]
    [InlineData("302 Found\r\nLocation: file://PATH", "")]
    public void A_network_source_cannot_lead_to_a_local_file(string status, string body)
    {
        string local = Clip.Write(_scratch["private.ts"]);
        using var camera = new HttpCamera((_, connection, _) =>
            HttpCamera.Send(connection, status.Replace("PATH", local), Encoding.UTF8.GetBytes(body.Replace("PATH", local))));

        Assert.StartsWith("http://", Clip.Refusal(Source(camera, "list.m3u8")));
        Assert.NotEmpty(camera.Requests);
    }

    [Fact]
    public void A_local_playlist_cannot_call_the_network()
    {
        using var camera = HttpCamera.Sending(Encode("clip.ts"));
        string list = $"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nhttp://{camera.Host}/clip.ts\n#EXT-X-ENDLIST\n";

        Assert.Contains("another kind of source", Clip.Refusal(_scratch.Write("list.m3u8", list)));
        Assert.Empty(camera.Requests);
    }

    [Theory]
    [InlineData("401 Unauthorized\r\nWWW-Authenticate: Basic realm=\"x\"", "password (401)")]
    [InlineData("403 Forbidden", "denied access")]
    [InlineData("404 No ?token=hunter2b here", "no stream")]
    [InlineData("503 Busy", "5xx")]
    [InlineData("418 hunter2/a and hunter2b are wrong", "FFmpeg said")]
    [InlineData("200 OK", "no video")]
    public async Task A_refusal_is_explained_and_no_report_holds_a_secret(string status, string reason)
    {
        using var camera =
            new HttpCamera((_, connection, _) => HttpCamera.Send(connection, status, "<html>Log in</html>"u8.ToArray()));
        VideoSource source = Source(camera, "cam?token=hunter2b") with { Username = "viewer", Password = "hunter2/a" };
        using var watched = new WatchedFeed(source);

        await watched.GoesDown(reason);
        await Eventually.True(() => !watched.Lines.IsEmpty);

        Assert.Contains("?token=hunter2b ", camera.Requests.First());
        Assert.DoesNotContain("hunter2", $"{source} {string.Concat(watched.Lines)} {string.Concat(watched.Reasons.Keys)}");
    }

    [Fact]
    public void The_options_for_ffmpeg_4_read_the_same_frames_with_a_password()
    {
        Assert.SkipWhen(FfmpegInstallation.Current.Libavformat.Major > 61, "This FFmpeg may no longer know the old options.");
        byte[] video = Encode("clip.ts");
        using var camera = new HttpCamera((request, connection, _) => request.Contains(Convert.ToBase64String("me:@/#%:"u8))
            ? HttpCamera.Send(connection, $"200 OK\r\nContent-Length: {video.Length}", video)
            : HttpCamera.Send(connection, "401 Unauthorized\r\nWWW-Authenticate: Basic realm=\"x\""));
        var old = new ReaderContext(TimeProvider.System, default)
        {
            Ffmpeg = FfmpegInstallation.Current with { Libavformat = new(58, 76) },
        };
        VideoSource source = Source(camera) with { Username = "me", Password = "@/#%:" };
        using var reader = new VideoReader(source, old);

        Clip.AssertClean(Clip.Read(reader));
        Clip.AssertClean(Clip.Read(source));
    }

    [Fact]
    public void A_self_signed_camera_is_read_when_trusted_and_the_key_is_named_where_ffmpeg_refuses_it()
    {
        var files = TestCertificate.Create(_scratch, "camera");
        using var certificate = X509Certificate2.CreateFromPemFile(files.File, files.KeyFile);
        using var camera = HttpCamera.Sending(Encode("clip.ts"));
        camera.Certificate = certificate;
        var source = new VideoSource { Location = $"https://{camera.Host}/cam", TimeoutSeconds = 60 };

        Clip.AssertClean(Clip.Read(source with { TrustAnyCertificate = true }));
        if (FfmpegInstallation.Current.ChecksCertificates)
        {
            Assert.Contains("set trustAnyCertificate", Clip.Refusal(source));
        }
        else
        {
            Clip.AssertClean(Clip.Read(source));
        }
    }

    private static VideoSource Source(HttpCamera camera, string path = "cam") =>
        new() { Location = $"http://{camera.Host}/{path}", TimeoutSeconds = 60 };

    private byte[] Encode(string name, string encoding = "", int frames = Clip.Frames) =>
        File.ReadAllBytes(Clip.Write(_scratch[name], encoding, frames));
}
