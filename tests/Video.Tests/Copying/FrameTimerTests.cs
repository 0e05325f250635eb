using Pipeline.Engine.Video.Copying;

namespace Video.Tests.Copying;

public sealed class FrameTimerTests
{
    private const long Step = 3600;

    private static readonly DateTimeOffset Start = new(2025, 3, 1, 3, 10, 0, TimeSpan.Zero);
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(40);

    private readonly List<EncodedFrame> _timed = [];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 40)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Frames_get_the_time_at_which_they_were_seen_through_jitter_drops_reordering_wraps_and_jumps(int seed)
    {
        var random = new Random(seed);
        int bFrames = random.Next(4);
        int thinning = random.Next(1, 6);
        long origin = random.GetItems<long>([0, (1L << 33) - 50 * Step], 1)[0];
        long jump = random.GetItems<long>([0, -2 * 90_000, -3600 * 90_000, 3600 * 90_000], 1)[0];
        long StampOf(int shown) => (origin + shown * Step + (shown > 120 ? jump : 0)) & ((1L << 33) - 1);
        int[] decodingOrder =
            [0, .. Enumerable.Range(1, 240).Chunk(bFrames + 1).SelectMany(group => (int[])[group[^1], .. group[..^1]])];

        FrameTimer timer = Timer();
        foreach (var (i, shown) in decodingOrder.Index())
        {
            timer.Add(Frame(shown, StampOf(shown)));
            if (i - bFrames is >= 0 and var seen && seen % thinning == 0)
            {
                timer.Seen(StampOf(seen), Start + seen * Interval + TimeSpan.FromMilliseconds(random.Next(30)));
            }
        }

        timer.Close();
        Assert.Equal(decodingOrder, _timed.Select(NumberOf));
        Assert.All(_timed, frame => Assert.InRange((frame.Time - Start - NumberOf(frame) * Interval).TotalMilliseconds, -35, 35));
        Clip.AssertRising(_timed.OrderBy(NumberOf).Select(frame => frame.Time - Start));
    }

    [Fact]
    public void Frames_that_are_held_up_move_with_their_events()
    {
        FrameTimer timer = Timer();
        for (int i = 0; i < 20; i++)
        {
            timer.Add(Frame(i, i * Step));
            timer.Seen(i * Step, Start + i * Interval + TimeSpan.FromSeconds(i < 10 ? 0 : 3));
        }

        Assert.Equal(Start + 9 * Interval, _timed[9].Time);
        Assert.Equal(Start + 10 * Interval + TimeSpan.FromSeconds(3), _timed[10].Time);
    }

    [Fact]
    public void A_cameras_first_frame_stays_first_although_FFmpeg_gave_it_a_later_frames_timestamp()
    {
        var timer = new FrameTimer(_timed.Add, Interval, Interval, () => default) { DistrustsFirstStamp = true };
        int[] decodingOrder = [0, 4, 2, 1, 3, 7, 5, 6];
        Array.ForEach(decodingOrder, shown => timer.Add(Frame(shown, shown == 0 ? 0 : (shown - 4) * Step)));
        for (int shown = 0; shown < 8; shown++)
        {
            timer.Seen(shown == 0 ? 0 : (shown - 4) * Step, Start + shown * Interval);
        }

        Assert.Equal(decodingOrder.Select(shown => Start + shown * Interval), _timed.Select(frame => frame.Time));
    }

    [Fact]
    public void A_stray_timestamp_holds_the_rest_up_only_briefly()
    {
        FrameTimer timer = Timer();
        for (int i = 0; i < 60; i++)
        {
            timer.Add(Frame(i, i == 5 ? 999_999_999 : i * Step));
            timer.Seen(i * Step, Start + i * Interval);
        }

        Assert.Equal(60, _timed.Count);
        Clip.AssertRising(_timed.Select(frame => frame.Time - Start));
    }

    [Fact]
    public void While_nothing_is_seen_frames_do_not_pile_up()
    {
        FrameTimer timer = Timer();
        timer.Seen(0, Start);
        byte[] megabyte = new byte[1 << 20];
        for (int i = 0; i < 100; i++)
        {
            timer.Add(new CopiedFrame(VideoCodec.H264, megabyte, IsKey: false, i * Step));
        }

        Assert.InRange(_timed.Count, 70, 99);
        Assert.Equal(Start + 60 * Interval, _timed[60].Time);
    }

    private static CopiedFrame Frame(int number, long stamp) => new(VideoCodec.H264, [(byte)number], number == 0, stamp);

    private static int NumberOf(EncodedFrame frame) => frame.Data[0];

    private FrameTimer Timer() => new(_timed.Add, Interval, Interval, () => default);
}
