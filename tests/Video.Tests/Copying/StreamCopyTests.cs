using Microsoft.Extensions.Logging.Abstractions;
using Pipeline.Engine.Video;
using Pipeline.Engine.Video.Copying;
using Pipeline.Engine.Video.Ffmpeg;

namespace Video.Tests.Copying;

public sealed class StreamCopyTests : IFeedObserver, IDisposable
{
    private const int Frames = 20;
    private const string H264 = "-c:v libx264 -preset veryfast -x264-params keyint=8:scenecut=0:b-adapt=0";
    private const string H265 = "-c:v libx265 -preset ultrafast -x265-params log-level=none:keyint=8:min-keyint=8:pools=none";

    private readonly ScratchFolder _folder = new();
    private readonly CollectedFrames _copied = new();

    public void Dispose() => _folder.Dispose();

    void IFeedObserver.FrameDropped()
    {
    }

    void IFeedObserver.Restarted()
    {
    }

    [Fact]
    public Task A_clip_shows_each_frame_when_it_was_processed_whatever_the_file() => Task.WhenAll(
        AssertAligned(Looping("b-frames.mp4", H264)),
        AssertAligned(Looping("open-gop.mkv", H264 + ":open-gop=1"), skippedGops: 1),
        AssertAligned(Looping("h265.mp4", H265), skippedGops: 1),
        AssertAligned(Looping("no-pts.avi", H264 + ":bframes=0")),
        AssertAligned(Looping("thinned.mp4", H264) with { Fps = 5 }),
        AssertAligned(new VideoSource { Location = Jumping() }));

    [Fact]
    public async Task A_clip_shows_each_frame_when_it_was_processed_over_RTSP()
    {
        using var h264 = new RtspCamera(SlidingSquare.Write(_folder["h264.mp4"], Frames, H264));
        using var h265 = new RtspCamera(SlidingSquare.Write(_folder["h265.mp4"], Frames, H265 + ":open-gop=0 -tag:v hvc1"));
        await Task.WhenAll(h264.Start(), h265.Start());
        await Task.WhenAll(AssertAligned(new() { Location = h264.Url }), AssertAligned(new() { Location = h265.Url }));
    }

    [Fact]
    public async Task A_long_gap_stays_in_the_clip_and_a_slow_disk_loses_none_of_its_start()
    {
        using (var feed = new CameraFeed(Looping("v.mp4", H264), this, NullLogger.Instance, TimeProvider.System, _copied))
        {
            await Watch(feed, _ => _copied.Frames.Count >= 16);
        }

        EncodedFrame[] frames = [.. _copied.Frames.Take(16)];
        TimeSpan[] times = [.. frames.Select((frame, i) => frame.Time - frames[0].Time + TimeSpan.FromSeconds(i < 8 ? 0 : 100))];
        IEnumerable<ReadOnlyMemory<byte>> slowly = frames.Select(frame =>
        {
            Thread.Sleep(20);
            return (ReadOnlyMemory<byte>)frame.Data;
        });
        Assert.Null(await Mp4Writer.WriteAsync(_folder["clip.mp4"], VideoCodec.H264, times, slowly, CancellationToken.None));

        List<(double Seconds, int Number)> played = SlidingSquare.Play(_folder["clip.mp4"]);
        Assert.Equal(Enumerable.Range(0, 16), played.Select(frame => frame.Number));
        Assert.All(played.Zip(times.Order()), pair => Assert.Equal(pair.Second.TotalSeconds, pair.First.Seconds, 0.001));
    }

    [Theory]
    [InlineData("mjpeg.avi", "-c:v mjpeg", "its video is mjpeg")]
    [InlineData("raw.y4m", "-pix_fmt yuv420p", "its video is rawvideo")]
    public void Video_that_clips_cannot_hold_is_decoded_all_the_same(string name, string encoding, string problem) =>
        AssertDecodedWithoutClips(SlidingSquare.Write(_folder[name], Frames, encoding), problem);

    [Fact]
    public void Pictures_are_decoded_all_the_same()
    {
        Directory.CreateDirectory(_folder["pictures"]);
        SlidingSquare.Write(_folder["pictures/%02d.jpg"], Frames, "-q:v 2");
        AssertDecodedWithoutClips(_folder["pictures"], "its source is pictures");
    }

    [Theory]
    [InlineData("mpegts", "mpegxx")]
    [InlineData("mpegts", "wav")]
    [InlineData("setts=*", "missing")]
    public void An_FFmpeg_that_cannot_copy_decodes_all_the_same(string argument, string replacement)
    {
        FfmpegInstallation real = FfmpegInstallation.Current;
        string script = _folder.Write("ffmpeg", $"""
            #!/bin/sh
            for word; do shift; case "$word" in {argument}) word={replacement};; esac; set -- "$@" "$word"; done
            exec '{real.Program}' "$@"
            """);
        ChildProcess.Run("chmod", "+x", script).EnsureSuccess();
        AssertDecodedWithoutClips(
            SlidingSquare.Write(_folder["v.mp4"], Frames, H264), "FFmpeg cannot copy", real with { Program = script });
    }

    [Fact]
    public async Task A_fault_in_the_clips_reaches_neither_the_decoder_nor_tracking()
    {
        var throwing = new Throwing();
        using var feed = new CameraFeed(Looping("v.mp4", H264), this, NullLogger.Instance, TimeProvider.System, throwing);
        List<(DateTimeOffset, int Number)> seen = await Watch(feed, seen => seen.Count == Frames + 5);

        Assert.Equal(Enumerable.Range(0, Frames + 5).Select(i => i % Frames), seen.Select(frame => frame.Number));
        Assert.Contains("could not be copied", throwing.Problem, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_main_stream_takes_the_cameras_credentials_reconnects_and_never_shows_them()
    {
        const string Password = "s3cr3t/p@ss";
        using var camera = new RtspCamera(SlidingSquare.Write(_folder["v.mp4"], Frames, H264)) { Password = Password };
        var tracked = new VideoSource
        {
            Location = $"rtsp://viewer:{Uri.EscapeDataString(Password)}@127.0.0.1:{camera.Port}/sub",
        };
        using (new MainStream(tracked.OtherStream(camera.Url + "?token=s3cr3t"), _copied, TimeProvider.System))
        {
            await Eventually.True(() => !_copied.Problems.IsEmpty);
        }

        using (new MainStream(tracked.OtherStream(camera.Url), _copied, TimeProvider.System))
        {
            await Eventually.True(() => _copied.Problems.Count > 1);
            await camera.Start();
            await Eventually.True(() => _copied.Frames.Count > Frames);
            await camera.Start();
            await Eventually.True(() => _copied.Problems.Any(problem => problem.Contains("closed", StringComparison.Ordinal)));
            int before = _copied.Frames.Count;
            await Eventually.True(() => _copied.Frames.Count > before + 10);
        }

        Clip.AssertRising(_copied.Frames.Where(frame => frame.IsKey).Select(frame => frame.Time - DateTimeOffset.UnixEpoch));
        var played = await _copied.PlayAsync(_folder["a \"clip\" -y.mp4"]);
        Assert.Equal(Enumerable.Range(0, 16), played.Take(16).Select(frame => frame.Number));
        Assert.Contains("the connection was refused", _copied.Problems.First(), StringComparison.Ordinal);
        Assert.DoesNotContain(_copied.Problems, problem => problem.Contains("s3cr3t", StringComparison.Ordinal));
    }

    /// <returns>The number of each frame, and when the feed was told that it had been processed.</returns>
    private static Task<List<(DateTimeOffset Time, int Number)>> Watch(
        CameraFeed feed, Func<List<(DateTimeOffset, int)>, bool> isDone) => Task.Factory.StartNew(
        () =>
        {
            List<(DateTimeOffset, int)> seen = [];
            int? previous = null;
            for (long deadline = Environment.TickCount64 + 60_000; !isDone(seen);)
            {
                Assert.True(Environment.TickCount64 < deadline, feed.Health.Reason);
                using PooledFrame? frame = feed.Take(TimeSpan.FromMilliseconds(100));
                seen.AddRange(previous is { } number ? [(LastReading.OnThisThread, number)] : []);
                previous = frame is null ? null : SlidingSquare.NumberOf(frame.Frame.Luma);
            }

            return seen;
        },
        TaskCreationOptions.LongRunning);

    private VideoSource Looping(string name, string encoding) =>
        new() { Location = SlidingSquare.Write(_folder[name], Frames, encoding), Loop = true };

    // Three recordings in a row, whose clock jumps back and then on.
    private string Jumping()
    {
        File.WriteAllBytes(_folder["jumps.ts"], [.. ((string[])["500", "100", "101"]).SelectMany(offset =>
            File.ReadAllBytes(SlidingSquare.Write(_folder[$"{offset}.ts"], Frames, $"{H264} -output_ts_offset {offset}")))]);
        return _folder["jumps.ts"];
    }

    private async Task AssertAligned(VideoSource source, int skippedGops = 0)
    {
        var copied = new CollectedFrames();
        List<(DateTimeOffset Time, int Number)> seen;
        using (var feed = new CameraFeed(source, this, NullLogger.Instance, new LastReading(), copied))
        {
            seen = await Watch(feed, _ => copied.Frames.Count >= 2 * Frames);
        }

        var played = await copied.PlayAsync(_folder[$"{Guid.NewGuid()}.mp4"], skippedGops);
        string name = $"{Path.GetFileName(source.Location)}: {string.Join(' ', played.Select(frame => frame.Number))}";
        Assert.Empty(copied.Problems);
        Assert.True(played.Count > Frames, name);
        Assert.True(played.Select((frame, i) => frame.Number == (played[0].Number + i) % Frames).All(follows => follows), name);

        // A camera's first frames come in a burst, and a file's last are timed before they are processed.
        var checkable = seen.Skip(1).Where(f => f.Time > played[0].Time && f.Time < played[^1].Time && f.Number < Frames - 3);
        Assert.NotEmpty(checkable);
        Assert.All(checkable, frame => Assert.True(
            played.Exists(shown => shown.Number == frame.Number && (shown.Time - frame.Time).Duration().TotalMilliseconds < 60),
            $"{name}: frame {frame.Number}"));
    }

    private void AssertDecodedWithoutClips(string location, string problem, FfmpegInstallation? ffmpeg = null)
    {
        var source = new VideoSource { Location = location };
        var context = new ReaderContext(TimeProvider.System, CancellationToken.None)
        {
            Ffmpeg = ffmpeg,
            Copier = new StreamCopier(source, _copied, TimeProvider.System),
        };
        using var reader = new VideoReader(source, context);
        Reading reading = Clip.Read(reader);

        Assert.Equal(Enumerable.Range(0, Frames), reading.Frames.Select(frame => SlidingSquare.NumberOf(frame.Luma)));
        Assert.Empty(reading.Warnings);
        Assert.Empty(_copied.Frames);
        Assert.Contains(problem, Assert.Single(_copied.Problems), StringComparison.Ordinal);
    }

    /// <summary>Gives a test the very time that the feed read, so that a busy machine cannot come between the two.</summary>
    private sealed class LastReading : TimeProvider
    {
        [ThreadStatic]
        private static DateTimeOffset t_reading;

        public static DateTimeOffset OnThisThread => t_reading;

        public override DateTimeOffset GetUtcNow() => t_reading = base.GetUtcNow();
    }

    private sealed class Throwing : IEncodedFrameSink
    {
        public string? Problem { get; private set; }

        public void Add(EncodedFrame frame) => throw new InvalidOperationException();

        public void Fail(string reason) => Problem = reason;
    }
}
