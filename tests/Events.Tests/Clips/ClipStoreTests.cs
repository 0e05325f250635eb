using Microsoft.Extensions.Logging;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Video.Copying;
using Pipeline.Storage.Clips;
using Pipeline.Storage.Policies;

namespace Events.Tests.Clips;

/// <summary>A camera of 10 fps with a key frame every 2 s, on a clock that moves with its frames.</summary>
public sealed class ClipStoreTests : JournalTest
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);
    private static readonly ClipSettings Settings = new(TimeSpan.FromSeconds(3), TimeSpan.FromSeconds(2));

    private readonly SettableClock _clock = new();
    private EventJournal _journal = null!;
    private ClipRecorder _recorder = null!;
    private string _camera = "gate";
    private int _frames;
    private int _gop = 20;
    private int _frameBytes = 100;
    private byte _level = 30;

    private string Root => Folder["data/clips"];

    private string[] Segments => Directory.GetFiles(Root, "*.segment", SearchOption.AllDirectories);

    [Fact]
    public async Task Nothing_is_written_while_nothing_happens()
    {
        await using ClipStore clips = await StartAsync();
        CameraEvent up = Raise(EventTypes.CameraUp, track: null);
        Play(seconds: 600);

        Assert.Contains("not round camera_up", (await AskAsync(clips, up)).Reason, StringComparison.Ordinal);
        await clips.DisposeAsync();
        Assert.False(Directory.Exists(Root));
    }

    [Fact]
    public async Task A_visit_grows_until_it_ends_and_its_events_share_its_video()
    {
        await using ClipStore clips = await StartAsync();
        Play(seconds: 60);
        CameraEvent started = Raise(EventTypes.TrackStarted);
        Play(seconds: 10);
        CameraEvent crossed = Raise(EventTypes.LineCrossed);
        Raise(EventTypes.TrackStarted, track: 2);
        Raise(EventTypes.TrackEnded, track: 2);
        Assert.Equal((56, 70, false), await SpanAsync(clips, started));

        Play(seconds: 10);
        Raise(EventTypes.TrackEnded);
        Play(seconds: 60);
        Assert.Equal((56, 82.1, true), await SpanAsync(clips, started));
        Assert.Equal((66, 72.1, true), await SpanAsync(clips, crossed));
        Assert.Equal(140, (await clips.FindAsync(new(started.Id, Frames: 140), default)).Info!.Frames);
        await Eventually.True(() => clips.Status.FramesWritten == 271);
        Assert.Equal(271, Segments.Sum(path => SegmentFile.ReadFrames(path).Count));
    }

    [Fact]
    public async Task A_parked_car_is_kept_for_five_minutes_and_again_round_its_later_events()
    {
        await using ClipStore clips = await StartAsync();
        CameraEvent started = Raise(EventTypes.TrackStarted);
        Play(seconds: 3600);
        CameraEvent alert = Raise(EventTypes.Alert);
        Play(seconds: 3600);
        CameraEvent ended = Raise(EventTypes.TrackEnded);
        Play(seconds: 10);

        Assert.Equal((0, 302.1, true), await SpanAsync(clips, started));
        Assert.Equal((3596, 3602.1, true), await SpanAsync(clips, alert));
        Assert.Equal((7196, 7202.1, true), await SpanAsync(clips, ended));
        Assert.InRange(clips.Status.FramesWritten, 3100, 3200);
    }

    [Fact]
    public async Task With_a_long_GOP_a_clip_starts_at_its_key_frame_and_a_later_one_goes_on_from_what_is_written()
    {
        _gop = 600;
        await using ClipStore clips = await StartAsync();
        Play(seconds: 80);
        CameraEvent first = Raise(EventTypes.LineCrossed);
        Play(seconds: 20);
        CameraEvent second = Raise(EventTypes.LineCrossed);
        Play(seconds: 5);

        Assert.Equal((60, 82.1, true), await SpanAsync(clips, first));
        Assert.Equal((60, 102.1, true), await SpanAsync(clips, second));
        Assert.Equal(431, SegmentFile.ReadFrames(Assert.Single(Segments)).Count);
    }

    [Fact]
    public async Task A_clip_stops_where_the_format_changes()
    {
        await using ClipStore clips = await StartAsync();
        Play(seconds: 9);
        CameraEvent before = Raise(EventTypes.LineCrossed);
        Play(seconds: 1);
        _level = 40;
        Play(seconds: 1);
        CameraEvent after = Raise(EventTypes.LineCrossed);
        Play(seconds: 5);

        Assert.Equal((6, 10, true), await SpanAsync(clips, before));
        Assert.Equal((10, 13.1, true), await SpanAsync(clips, after));
        Assert.Equal("video/mp4; codecs=\"avc1.640028\"", (await AskAsync(clips, after)).Info!.MimeType);
    }

    [Fact]
    public async Task A_clock_that_is_set_back_does_not_cause_continuous_recording()
    {
        await using ClipStore clips = await StartAsync();
        Play(seconds: 10);
        Raise(EventTypes.LineCrossed);
        _clock.Set(TimeSpan.FromHours(-1));
        Play(seconds: 600);
        CameraEvent later = Raise(EventTypes.LineCrossed);
        Play(seconds: 5);

        Assert.Equal((-2994, -2987.9, true), await SpanAsync(clips, later));
        Assert.InRange(clips.Status.FramesWritten, 100, 200);
    }

    [Fact]
    public async Task A_visit_that_a_kill_cut_short_keeps_its_whole_frames_and_takes_none_of_the_next_run()
    {
        CameraEvent started;
        await using (ClipStore killed = await StartAsync())
        {
            started = Raise(EventTypes.TrackStarted);
            Play(seconds: 4);
        }

        File.WriteAllBytes(Segments[0], File.ReadAllBytes(Segments[0])[..^30]);
        File.WriteAllBytes(
            Path.Combine(Path.GetDirectoryName(Segments[0])!, $"{started.Time.ToUnixTimeMilliseconds() + 9}.segment"), []);
        await using ClipStore clips = Start();
        Raise(EventTypes.TrackStarted, track: 2);
        Play(seconds: 10);

        Assert.Equal((0, 3.9, true), await SpanAsync(clips, started));
    }

    [Fact]
    public async Task Old_video_expires_with_its_events()
    {
        await using ClipStore clips = await StartAsync(new StoreSettings { RetentionDays = 1 });
        Raise(EventTypes.LineCrossed);
        Play(seconds: 6);
        _clock.Pass(TimeSpan.FromHours(20));
        CameraEvent young = Raise(EventTypes.LineCrossed);
        Play(seconds: 5);
        await SpanAsync(clips, young);
        Assert.Equal(2, Segments.Length);

        _clock.Pass(TimeSpan.FromHours(20));
        await Eventually.True(() => Segments.Length == 1);
        Assert.NotNull((await AskAsync(clips, young)).Info);
    }

    [Fact]
    public async Task A_segment_that_is_deleted_while_it_grows_is_followed_by_a_new_one_and_is_no_problem()
    {
        await using ClipStore clips = await StartAsync();
        CameraEvent started = Raise(EventTypes.TrackStarted);
        Play(seconds: 1);
        await clips.FlushAsync();
        File.Delete(Assert.Single(Segments));
        Play(seconds: 1);
        await clips.FlushAsync();
        Assert.Null(clips.Status.Problem);

        Play(seconds: 2);
        Assert.Equal((2, 4, false), await SpanAsync(clips, started));
    }

    [Fact]
    public async Task Clips_and_events_share_the_size_limit_and_each_is_sure_of_half()
    {
        const long Limit = 4 << 20;
        _frameBytes = 5000;
        await using ClipStore clips = await StartAsync(new StoreSettings { MaxMegabytes = 4 });
        CameraEvent[] crossings = new CameraEvent[30];
        for (int i = 0; i < crossings.Length; i++)
        {
            crossings[i] = Raise(EventTypes.LineCrossed);
            Play(seconds: 4);
            await SpanAsync(clips, crossings[i]);
            Assert.InRange(Segments.Sum(path => new FileInfo(path).Length), 0, Limit);
        }

        Assert.InRange(clips.Status.Bytes, 0.75 * Limit, 0.9 * Limit);
        Assert.Contains("store.maxMegabytes", (await AskAsync(clips, crossings[0])).Reason, StringComparison.Ordinal);

        await StoreAsync(_journal, first: 1000, count: 300, snapshotBytes: 20_000);
        await Eventually.True(() => _journal.Status.Bytes > 0.25 * Limit && _journal.Status.Bytes + clips.Status.Bytes <= Limit);
        Assert.InRange(clips.Status.Bytes, 0.4 * Limit, 0.75 * Limit);
    }

    [Theory]
    [InlineData("../../x")]
    [InlineData("CON <é>\n\"*")]
    public async Task A_cameras_name_is_never_a_path(string name)
    {
        _camera = name + new string('n', 300);
        await using ClipStore clips = await StartAsync();
        CameraEvent crossed = Raise(EventTypes.LineCrossed);
        Play(seconds: 5);

        Assert.Equal((0, 2.1, true), await SpanAsync(clips, crossed));
        Assert.Matches(@"^[a-z_]{32}-[0-9a-f]{16}/\d{13}\.segment$", Path.GetRelativePath(Root, Assert.Single(Segments)));
    }

    [Fact]
    public async Task A_disk_that_fails_costs_video_is_reported_once_and_is_used_again_when_it_works()
    {
        Folder.Write("data/clips", "a file in the folder's place");
        await using ClipStore clips = await StartAsync();
        CameraEvent lost = Raise(EventTypes.TrackStarted);
        for (int i = 0; i < 3; i++)
        {
            Play(seconds: 4);
            Assert.Contains("cannot be used", (await AskAsync(clips, lost)).Reason, StringComparison.Ordinal);
        }

        await Eventually.True(() => clips.Status.FramesDropped == 120);
        Assert.Single(Log.Lines, line => line.Contains("cannot be used", StringComparison.Ordinal));

        File.Delete(Root);
        Play(seconds: 4);
        Assert.Equal((12, 16, false), await SpanAsync(clips, lost));
        Assert.Null(clips.Status.Problem);
    }

    [Fact]
    public async Task A_disk_that_hangs_holds_no_camera_up_and_memory_stays_bounded()
    {
        using var disk = new ManualResetEventSlim();
        var retention = new Retention(new StoreSettings(), _clock);
        await using var writer = new ClipWriter(new ClipFolder(Folder["data"]), retention, Hang, Log);
        _recorder = new ClipRecorder(_camera, 0, Settings, _clock.GetUtcNow(), writer, Log);
        _recorder.Note(
            new CameraEvent { Time = _clock.GetUtcNow(), Camera = _camera, Type = EventTypes.TrackStarted, TrackId = 1 });
        _frameBytes = 1 << 20;
        Play(seconds: 10);

        Assert.Equal(100 - ClipWriter.MaxWaitingBytes / _frameBytes, writer.FramesDropped);
        Assert.Contains("too slow", writer.Problem, StringComparison.Ordinal);
        retention.Settings = new StoreSettings { MaxMegabytes = 1 };
        disk.Set();

        long Hang() => disk.Wait(TimeSpan.FromMinutes(1)) ? 0 : throw new TimeoutException();
    }

    [Fact]
    public async Task Clips_of_a_newer_release_are_left_alone()
    {
        Folder.Write("data/clips/version", "2\n");
        Folder.Write("data/clips/gate-0/0000000000001.segment", "long expired");
        await using ClipStore clips = await StartAsync();
        CameraEvent crossed = Raise(EventTypes.LineCrossed);
        Play(seconds: 5);

        Assert.Contains("from a newer cfltrack", (await AskAsync(clips, crossed)).Reason, StringComparison.Ordinal);
        await clips.DisposeAsync();
        Assert.Equal("long expired", File.ReadAllText(Assert.Single(Segments)));
    }

    [Fact]
    public async Task A_segment_of_version_1_is_cut_to_the_same_bytes_each_time_and_only_the_latest_stay_cached()
    {
        string path = Path.Combine(Checkout.Root, "tests", "Events.Tests", "Fixtures", "version1.segment");
        List<StoredFrame> stored = SegmentFile.ReadFrames(path);
        Clip Select(int frames) => Clip.Select(SegmentFile.ReadHeader(path)!, stored, default, DateTimeOffset.MaxValue, frames)!;
        using var cache = new ClipCache(_clock, maxFiles: 1);

        var (file, bytes) = await CutAsync(Select(30));
        File.WriteAllBytes(Folder["clip.mp4"], bytes);
        Assert.Equal(Enumerable.Range(0, 30), SlidingSquare.Play(Folder["clip.mp4"]).Select(frame => frame.Number));

        Assert.NotEqual(file.Tag, (await CutAsync(Select(1))).File.Tag);
        Assert.Null(await cache.ReadAsync(new(file, 0, 10), default));
        Assert.Equal(bytes, (await CutAsync(Select(30))).Bytes);

        async Task<(ClipFile File, byte[] Bytes)> CutAsync(Clip clip)
        {
            _clock.Pass(Interval);
            ClipFile cut = (await cache.GetAsync(clip, null, TimeSpan.FromMinutes(1), default))!;
            return (cut, (await cache.ReadAsync(new(cut, 0, (int)cut.Length), default))!);
        }
    }

    private async Task<ClipStore> StartAsync(StoreSettings? limits = null)
    {
        _journal = await OpenAsync(limits, clock: _clock);
        return Start();
    }

    private ClipStore Start()
    {
        var clips = new ClipStore(Folder["data"], _journal, new Logger<ClipStore>(new Loggers(Log)), _clock);
        _recorder = clips.Start(_camera, epoch: 0, Settings, Log);
        return clips;
    }

    private void Play(int seconds)
    {
        for (int i = 0; i < 10 * seconds; i++, _frames++)
        {
            bool isKey = _frames % _gop == 0;
            byte[] data = new byte[_frameBytes];
            ((byte[])(isKey ? [0, 0, 1, 0x67, 0x64, 0, _level, 0, 0, 1, 0x65] : [0, 0, 1, 0x41])).CopyTo(data, 0);
            _recorder.Add(new EncodedFrame(VideoCodec.H264, data, isKey, _clock.GetUtcNow()));
            _clock.Pass(Interval);
        }
    }

    private CameraEvent Raise(string type, long? track = 1)
    {
        var raised = new CameraEvent { Time = _clock.GetUtcNow(), Camera = _camera, Type = type, TrackId = track };
        _recorder.Note(raised);
        _journal.Publish(raised);
        return raised;
    }

    private async Task<ClipAnswer> AskAsync(ClipStore clips, CameraEvent raised)
    {
        await Eventually.True(() => _journal.Status.Waiting == 0);
        await clips.FlushAsync();
        return await clips.FindAsync(new ClipRequest(raised.Id), default);
    }

    /// <summary>In seconds since the test began.</summary>
    private async Task<(double From, double To, bool IsComplete)> SpanAsync(ClipStore clips, CameraEvent raised)
    {
        ClipAnswer answer = await AskAsync(clips, raised);
        Assert.True(answer.Info is not null, answer.Reason);
        double from = (answer.Info.Start - Numbered.Start).TotalSeconds;
        return (from, Math.Round(from + answer.Info.DurationSeconds, 3), answer.Info.IsComplete);
    }

    private sealed class Loggers(ILogger logger) : ILoggerFactory
    {
        public ILogger CreateLogger(string categoryName) => logger;

        public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

        public void Dispose()
        {
        }
    }
}
