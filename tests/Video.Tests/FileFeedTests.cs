using Microsoft.Extensions.Time.Testing;
using Pipeline.Engine.Video;

namespace Video.Tests;

public sealed class FileFeedTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_loop_counts_frames_again_while_time_goes_on_and_is_no_restart()
    {
        using var watched = new WatchedFeed(Source() with { Loop = true });

        await watched.Take(2 * Clip.Frames + 3);

        Assert.All(watched.Taken, (taken, i) =>
        {
            Assert.Equal((i % Clip.Frames, i * Clip.Interval), (taken.Frame.Index, taken.Frame.Timestamp));
            Assert.Equal(i > 0 && i % Clip.Frames == 0, taken.FollowsBreak);
            Clip.AssertShows(i % Clip.Frames, taken.Frame);
        });
        Assert.Equal((0, 0), (watched.Restarts, watched.Drops));
        Assert.EndsWith("is up.", Assert.Single(watched.Lines));
    }

    [Fact]
    public async Task A_file_plays_at_its_own_rate()
    {
        var time = new FakeTimeProvider();
        using var watched = new WatchedFeed(Source(), time);
        await watched.Take(1);

        for (int i = 1; i < 5; i++)
        {
            Assert.Null(watched.Feed.Take(TimeSpan.FromMilliseconds(60)));
            time.Advance(Clip.Interval);
            await watched.Take(1);
        }

        Assert.All(watched.Taken,
            taken => Assert.Equal(taken.Frame.Timestamp, time.GetElapsedTime(watched.Taken[0].ArrivedAt, taken.ArrivedAt)));
    }

    [Fact]
    public async Task A_file_waits_for_a_stuck_consumer_says_so_and_loses_nothing()
    {
        var time = new FakeTimeProvider();
        VideoSource source = Source(frames: 8);
        using var watched = new WatchedFeed(source, time);

        // Eight frames fit in the pipe. Once FFmpeg has written them, no leap of the clock can be blamed on it.
        await Eventually.True(() => watched.Feed.Health.IsUp && Processes.Decoding(source.Location).Length == 0);
        bool LaterOn(Func<bool> condition)
        {
            time.Advance(TimeSpan.FromSeconds(20));
            return condition();
        }

        await Eventually.True(() => LaterOn(() => watched.Feed.Health.Reason == "processing has stopped taking frames."));
        await watched.TakeUntil(() => LaterOn(() => watched.Taken.Count == 8));

        Assert.Equal(Enumerable.Range(0, 8), watched.Taken.Select(taken => (int)taken.Frame.Index));
        Assert.Equal((0, 0), (watched.Restarts, watched.Drops));
    }

    [Fact]
    public async Task Without_loop_a_file_ends_and_stays_ended()
    {
        var time = new FakeTimeProvider();
        VideoSource source = Source(frames: 1);
        using var watched = new WatchedFeed(source, time);

        await watched.TakeUntil(() => watched.Feed.Health.State == FeedState.Ended);
        time.Advance(TimeSpan.FromHours(1));

        Assert.Null(watched.Feed.Take(TimeSpan.FromMilliseconds(300)));
        Assert.Single(watched.Taken);
        Assert.Equal((FeedState.Ended, TimeSpan.FromHours(1), 0),
            (watched.Feed.Health.State, watched.Feed.Health.FrameAge, watched.Restarts));
        Assert.Empty(Processes.Decoding(source.Location));
    }

    [Fact]
    public async Task A_missing_file_is_logged_once_and_played_when_it_appears()
    {
        using var watched =
            new WatchedFeed(new VideoSource { Location = _scratch["late.mp4"], Loop = true, TimeoutSeconds = 0.2 });

        await watched.TakeUntil(() => watched.Restarts >= 4);
        Assert.Contains("no such file", Assert.Single(watched.Lines));

        File.Move(Source().Location, _scratch["late.mp4"]);
        await watched.ComesUp();
        Assert.Contains(watched.Lines, line => line.EndsWith("is up.", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("KILL", "killed", 60)]
    [InlineData("TERM", "killed", 60)]
    [InlineData("STOP", "stalled", 2)]
    public async Task A_decoder_that_dies_or_hangs_is_replaced_and_reaped(string signal, string reason, double timeout)
    {
        VideoSource source = Source(frames: 200) with { TimeoutSeconds = timeout };
        using var watched = new WatchedFeed(source);
        await watched.Take(1);
        int decoder = Assert.Single(Processes.Decoding(source.Location));

        Processes.Signal(decoder, signal);

        await watched.GoesDown(reason);
        await watched.TakeUntil(() => watched.Taken[^1].FollowsBreak);
        Assert.Equal(0, watched.Taken[^1].Frame.Index);
        Assert.NotEqual(0, watched.Restarts);
        Assert.False(Processes.Exists(decoder));
        Clip.AssertRising(watched.Taken.Select(taken => taken.Frame.Timestamp));
    }

    [Fact]
    public async Task A_damaged_file_warns_once_however_often_it_loops()
    {
        byte[] whole = File.ReadAllBytes(Clip.Write(_scratch["cut.mkv"]));
        File.WriteAllBytes(_scratch["cut.mkv"], whole[..(whole.Length / 2)]);
        using var watched = new WatchedFeed(new VideoSource { Location = _scratch["cut.mkv"], Loop = true, TimeoutSeconds = 60 });

        await watched.TakeUntil(() => watched.Taken.Count(taken => taken.FollowsBreak) == 2);

        Assert.Single(watched.Lines, line => line.Contains("cut short", StringComparison.Ordinal));
    }

    [Fact]
    public async Task An_observer_that_throws_is_logged_and_the_frames_go_on()
    {
        VideoSource source = Source();
        File.Move(source.Location, _scratch["elsewhere"]);
        using var watched = new WatchedFeed(source, throws: true);
        await watched.TakeUntil(() => watched.Restarts > 0);

        File.Move(_scratch["elsewhere"], source.Location);
        await watched.Take(3);

        Assert.Contains(watched.Lines, line => line.Contains("could not be reported", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Disposing_ends_every_decoder_reports_no_fault_and_leaves_taken_frames_valid()
    {
        VideoSource source = Source() with { Loop = true };
        using var watched = new WatchedFeed(source);
        using PooledFrame? held = watched.Feed.Take(TimeSpan.FromSeconds(60));
        await watched.Take(Clip.Frames - 5);
        int[] decoders = Processes.Decoding(source.Location);

        watched.Dispose();

        Assert.NotEmpty(decoders);
        Assert.DoesNotContain(decoders, Processes.Exists);
        Assert.Null(watched.Feed.Take(Timeout.InfiniteTimeSpan));
        Assert.True(watched.Feed.Health.IsUp);
        Clip.AssertShows(0, held!.Frame);
    }

    private VideoSource Source(int frames = Clip.Frames) =>
        new() { Location = Clip.Write(_scratch["clip.mp4"], frames: frames), TimeoutSeconds = 60 };
}
