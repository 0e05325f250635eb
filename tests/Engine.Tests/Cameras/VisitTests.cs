using Pipeline.Engine.Imaging;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Visits;
using SkiaSharp;
using static Engine.Tests.Rules.Stage;

namespace Engine.Tests.Cameras;

/// <summary>A track's path, and the pictures of its events.</summary>
public sealed class VisitTests
{
    [Fact]
    public void Every_event_of_a_track_that_vanishes_inside_a_zone_shows_the_object()
    {
        var stage = new EventStage(width: 640);

        stage.Walk(100, 700);
        stage.Show(At(720, 300, TrackState.Hidden));
        stage.Show();

        Assert.Equal("track_started line_crossed zone_entered zone_exited track_ended",
            string.Join(' ', stage.Seen.Select(s => s.Event.Type)));
        Assert.All(stage.Seen, seen => Assert.InRange(Brightness(seen.Picture!.EncodeCrop()!, 0.5, 0.5, 0.1), 200, 255));
    }

    [Theory]
    [InlineData("line_crossed", 0.3, 0.9)]
    [InlineData("zone_entered", 0.8, 0.9)]
    [InlineData("zone_exited", 0.95, 0.3)]
    public void A_snapshot_shows_its_own_zone_or_line_and_no_other(string type, double x, double y)
    {
        var stage = new EventStage(width: 640);

        stage.Walk(240, 560);
        stage.Show();

        Assert.All(stage.Seen,
            seen => Assert.Equal(seen.Event.Type[..4] == type[..4], Brightness(seen.Picture!.EncodeWhole(), x, y, 0) > 150));
    }

    [Theory]
    [InlineData("larger")]
    [InlineData("surer")]
    [InlineData("whole")]
    [InlineData("clear")]
    public void The_best_frame_is_the_one_where_the_object_is(string better)
    {
        var stage = new EventStage();
        TrackSnapshot good = At(400, 300) with { Score = 0.9f };
        TrackSnapshot[] poor = better switch
        {
            "larger" => [good with { Box = new Box(390, 250, 20, 50) }],
            "surer" => [good with { Score = 0.5f }],
            "whole" => [good with { Box = good.Box with { X = 0 } }],
            _ => [good, At(410, 310, id: 2)],
        };

        stage.Show(poor);
        stage.Show(good);
        stage.Show(poor);
        stage.Show();

        var (_, picture, trace) = stage.Seen.Single(seen => seen.Event is { Type: EventTypes.TrackEnded, TrackId: 1 });
        Assert.Equal(TimeSpan.FromMilliseconds(100), picture!.Frame!.Frame.Timestamp);
        Assert.Equal(0.9, trace!.Score);
    }

    [Fact]
    public void Many_long_tracks_hold_few_frames_and_each_keeps_its_picture()
    {
        var stage = new EventStage(width: 1920);

        for (int count = 1; count <= 12; count++)
        {
            stage.Show([.. Enumerable.Range(1, count).Select(id => At(75 * id, 300, id: id))]);
        }

        stage.Break();

        EventPicture[] best =
            [.. stage.Seen.Where(seen => seen.Event.Type == EventTypes.TrackEnded).Select(seen => seen.Picture!)];
        Assert.InRange(best.Count(picture => picture.Frame is not null), 1, 3);
        Assert.Equal(12, best.Count(picture => Brightness(picture.EncodeCrop()!, 0.5, 0.5, 0.05) > 200));
    }

    [Theory]
    [InlineData(1, 40)]
    [InlineData(2, 600)]
    [InlineData(3, 20_000)]
    public void A_path_stays_bounded_keeps_its_ends_and_follows_every_turn_and_stop(int seed, int frames)
    {
        var random = new Random(seed);
        var path = new TrackPath();
        List<Box> boxes = [new(500, 200, 40, 100)];
        var (speedX, speedY) = (0, 0);
        for (int i = 0; i < frames; i++)
        {
            (speedX, speedY) = i % (frames / 20) == 0 ? (random.Next(-1, 2) * 8, random.Next(-1, 2) * 8) : (speedX, speedY);
            path.Add(100 * i, boxes[i]);
            boxes.Add(boxes[i] with { X = boxes[i].X + speedX, Y = boxes[i].Y + speedY });
        }

        PathPoint[] points = path.ToArray();

        Assert.InRange(points.Length, 2, TrackPath.MostPoints);
        Assert.Equal((0, 100 * (frames - 1)), (points[0].UnixMilliseconds, points[^1].UnixMilliseconds));
        foreach (var (from, to) in points.Zip(points[1..]))
        {
            long middle = (from.UnixMilliseconds + to.UnixMilliseconds) / 200;
            float share = (100f * middle - from.UnixMilliseconds) / (to.UnixMilliseconds - from.UnixMilliseconds);
            Assert.Equal(boxes[(int)middle].X, float.Lerp(from.Box.X, to.Box.X, share), tolerance: 10);
        }
    }

    [Fact]
    public void A_path_of_pure_noise_is_cut_to_the_limit_and_its_times_rise_when_the_clock_goes_back()
    {
        var random = new Random(1);
        var path = new TrackPath();

        for (int i = 0; i < 3000; i++)
        {
            path.Add(100 * (i % 1000), new Box(random.Next(900), random.Next(400), 40, 100));
        }

        long[] times = [.. path.ToArray().Select(point => point.UnixMilliseconds)];
        Assert.Equal(TrackPath.MostPoints, times.Length);
        Assert.Equal(times.Distinct().Order(), times);
    }

    /// <summary>The darkest of three pixels on a column, at shares of the picture's size.</summary>
    private static int Brightness(byte[] jpeg, double x, double y, double spread)
    {
        using var picture = SKBitmap.Decode(jpeg);
        return new[] { -spread, 0, spread }.Min(
            step => picture.GetPixel((int)(x * picture.Width), (int)((y + step) * picture.Height)).Green);
    }
}
