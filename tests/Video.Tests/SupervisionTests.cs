using Microsoft.Extensions.Time.Testing;
using Pipeline.Engine;
using Pipeline.Engine.Video;

namespace Video.Tests;

/// <summary>The parts of a feed, without FFmpeg.</summary>
public sealed class SupervisionTests
{
    [Fact]
    public void Back_off_grows_with_jitter_to_eight_seconds_and_starts_again_after_a_good_run()
    {
        var backoff = Backoff.ForSource(new VideoSource { Location = "any" }.Timeout, new Random(1));

        double[] waits = [.. Enumerable.Range(0, 100).Select(_ => backoff.After(TimeSpan.Zero).TotalSeconds)];

        Assert.All(waits, (wait, i) => Assert.InRange(wait / Math.Min(8, Math.Pow(2, i - 1)), 0.6, 1));
        Assert.Equal(waits.Length, waits.Distinct().Count());
        Assert.InRange(backoff.After(TimeSpan.FromSeconds(6)).TotalSeconds, 1, 2);
        backoff.After(TimeSpan.FromHours(1));
        Assert.InRange(backoff.After(TimeSpan.Zero).TotalSeconds, 0.5, 1);
    }

    [Fact]
    public void Pacing_makes_up_a_short_delay_and_neither_rushes_after_a_long_one_nor_sits_out_a_pause()
    {
        var pacer = new Pacer(1, TimeSpan.FromMilliseconds(250));
        double Delay(int timestamp, int now) =>
            pacer.Delay(
                TimeSpan.FromMilliseconds(timestamp), TimeSpan.FromMilliseconds(now), TimeSpan.FromSeconds(2)).TotalMilliseconds;

        Assert.Equal([0, 39, 0, 10], [Delay(0, 1000), Delay(40, 1001), Delay(80, 1100), Delay(120, 1110)]);
        Assert.Equal([0, 40], [Delay(160, 5000), Delay(200, 5000)]);
        Assert.Equal([2000, 40], [Delay(3_600_000, 5040), Delay(3_600_040, 7040)]);
    }

    [Fact]
    public void A_break_outlives_the_dropped_frame_that_carried_it()
    {
        var queue = new FrameQueue(2);
        PooledFrame[] frames = [.. Enumerable.Range(0, 4).Select(i => PooledFrame.CopyOf(Clip.Draw(i)))];
        frames[0].FollowsBreak = true;

        Assert.Equal([false, false, true, true], frames.Select(queue.Add));

        Assert.Same(frames[2], queue.Take(TimeSpan.Zero));
        Assert.Equal((true, false), (frames[2].FollowsBreak, frames[3].FollowsBreak));
    }

    [Fact]
    public void Pixels_are_used_again_only_after_their_last_holder_lets_go()
    {
        var pool = new FramePool();
        PooledFrame frame = pool.Rent(100).Retain();

        frame.Dispose();
        Assert.NotSame(frame, pool.Rent(100));

        frame.Dispose();
        Assert.Throws<ObjectDisposedException>(frame.Retain);
        Assert.Same(frame, pool.Rent(100));
    }

    [Fact]
    public void A_camera_that_flaps_for_an_hour_writes_few_lines()
    {
        var time = new FakeTimeProvider();
        var source = new VideoSource { Location = "" };
        using var observer = new WatchedFeed(source, time);
        var log = new ListLogger();
        var status = new FeedStatus(source, observer, log, time);

        for (int second = 0; second < 3600; second++)
        {
            status.Down($"reason {second % 3}.");
            status.FrameArrived();
            time.Advance(TimeSpan.FromSeconds(1));
        }

        Assert.InRange(log.Lines.Count, 24, 36);
        Assert.Contains("earlier failures were not logged", log.Lines.SkipLast(1).Last());
    }
}
