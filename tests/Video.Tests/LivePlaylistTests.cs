using System.Text;
using Microsoft.Extensions.Time.Testing;
using Pipeline.Engine.Video;

namespace Video.Tests;

public sealed class LivePlaylistTests : IDisposable
{
    private static readonly VideoSource Http = new() { Location = "http://gate.example/live" };

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(2, 3, 1.0, 0)]
    [InlineData(6, 3, 1.0, 0)]
    [InlineData(6, 1, 1.0, 2)]
    [InlineData(6, 3, 0.995, 8)]
    public void Two_hours_of_segments_play_evenly(int segmentSeconds, int listedAtStart, double cameraClock, int mostPauses)
    {
        double[] gaps = Play(Pacer.For(Http, isSegmented: true)!, segmentSeconds, listedAtStart, cameraClock, out _);

        Assert.InRange(gaps.Count(gap => gap > 1.5), 0, mostPauses);
        Assert.InRange(gaps.Min(), 0.079, 0.1);
    }

    [Fact]
    public void A_stream_that_comes_in_bursts_is_spread_out_and_stays_close_to_live()
    {
        double[] gaps = Play(Pacer.For(Http, isSegmented: false)!, segmentSeconds: 2, listedAtStart: 3, 1, out double behind);

        Assert.InRange(gaps.Min(), 0.079, 0.1);
        Assert.InRange(behind, 0, 4);
    }

    [Fact]
    public async Task Waiting_for_a_long_segment_is_no_stall_and_a_frozen_playlist_is()
    {
        // Segments of 8 s by their timestamps, in a playlist that claims less so that FFmpeg reloads it quickly.
        Clip.Write(_scratch["part.m3u8"], "-vf setpts=N/TB -r 1 -c:v libx264 -preset ultrafast -g 8 -hls_time 8", frames: 16);
        int listed = 1, reloads = 0;
        using var camera = new HttpCamera((request, connection, _) =>
        {
            string name = Path.GetFileName(request.Split(' ')[1]);
            Interlocked.Increment(ref reloads);
            byte[] body = name != "live.m3u8" ? File.ReadAllBytes(_scratch[name]) : Encoding.UTF8.GetBytes(
                "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXT-X-MEDIA-SEQUENCE:0\n"
                + string.Concat(Enumerable.Range(0, Volatile.Read(ref listed)).Select(i => $"#EXTINF:0.2,\npart{i}.ts\n")));
            return HttpCamera.Send(connection, $"200 OK\r\nContent-Length: {body.Length}", body);
        });
        var time = new FakeTimeProvider();
        using var watched = new WatchedFeed(new VideoSource { Location = $"http://{camera.Host}/live.m3u8" }, time);

        // The clock stops 3 s after a frame, so that load cannot look like a stall. No frame is held back that long.
        Task PlayUntilSilent(int frames) => watched.TakeUntil(() =>
        {
            bool isSilent = watched.Feed.Health.FrameAge.TotalSeconds >= 3;
            time.Advance(TimeSpan.FromSeconds(isSilent ? 0 : 0.5));
            return isSilent && watched.Taken.Count >= frames;
        });

        // FFmpeg's parsers keep a segment's last frames until more data comes.
        await PlayUntilSilent(5);
        time.Advance(TimeSpan.FromSeconds(6));
        int before = Volatile.Read(ref reloads);
        await Eventually.True(() => Volatile.Read(ref reloads) > before + 1);
        Volatile.Write(ref listed, 2);
        await PlayUntilSilent(12);

        Assert.Equal((0, 0, FeedState.Up), (watched.Restarts, watched.Drops, watched.Feed.Health.State));
        await watched.TakeUntil(() =>
        {
            time.Advance(TimeSpan.FromSeconds(1));
            return watched.Feed.Health.State == FeedState.Down;
        });
    }

    /// <summary>
    /// The seconds between frames of 10 fps video, fetched as FFmpeg does: when it has run out, and then every half segment.
    /// </summary>
    private static double[] Play(Pacer pacer, int segmentSeconds, int listedAtStart, double cameraClock, out double behind)
    {
        List<double> times = [];
        double now = 0;
        for (int frame = 0; frame < 72_000; frame++)
        {
            if (frame % (10 * segmentSeconds) == 0)
            {
                double listedAt = (frame / 10 - (listedAtStart - 1) * segmentSeconds) / cameraClock;
                double retry = segmentSeconds / 2.0;
                now += 0.3 + Math.Max(0, Math.Ceiling((listedAt - now) / retry)) * retry;
            }

            now += pacer.Delay(frame * TimeSpan.FromSeconds(0.1), TimeSpan.FromSeconds(now), Http.Timeout / 2).TotalSeconds;
            times.Add(now);
        }

        behind = now - (7200 - listedAtStart * segmentSeconds);
        return [.. times.Zip(times.Skip(1), (earlier, later) => later - earlier)];
    }
}
