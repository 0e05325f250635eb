using Pipeline.Engine.Video;

namespace Video.Tests;

/// <summary>The clean scene that these tests encode in many ways, and what a reader makes of each.</summary>
internal static class Clip
{
    public const int Width = 160;
    public const int Height = 120;
    public const int Frames = 20;

    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(40);
    public static readonly string[] H264 = ["-c:v", "libx264", "-preset", "ultrafast", "-crf", "8", "-g", "5"];

    private static readonly TestScene Scene = new(Width, Height);

    public static Frame Draw(int index) => Scene.Draw(index, Objects(index));

    /// <summary>Encodes the scene, as H.264 unless the arguments choose a codec.</summary>
    public static string Write(string path, string arguments = "", int frames = Frames) => Scene.WriteVideo(
        path, frames, Objects,
            [.. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. arguments.Contains("-c:v") ? [] : H264]);

    /// <summary>Runs FFmpeg. Arguments are split at spaces, and each <c>{}</c> takes the next path.</summary>
    public static void Ffmpeg(string arguments, params string[] paths)
    {
        var next = new Queue<string>(paths);
        ChildProcess.Run(
            "ffmpeg", ["-v", "error", "-y", .. arguments.Split(' ').Select(a => a == "{}" ? next.Dequeue() : a)]).EnsureSuccess();
    }

    public static Reading Read(string location) => Read(new VideoSource { Location = location });

    public static Reading Read(VideoSource source, int atMost = int.MaxValue)
    {
        using var reader = VideoReader.Open(source);
        return Read(reader, atMost);
    }

    public static Reading Read(VideoReader reader, int atMost = int.MaxValue)
    {
        var reading = new Reading([], [], reader.Warnings);
        while (reading.Frames.Count < atMost && reader.Read() is { } frame)
        {
            reading.Breaks.AddRange(frame.FollowsBreak ? [reading.Frames.Count] : []);
            reading.Frames.Add(PooledFrame.CopyOf(frame.Frame).Frame);
            frame.Dispose();
        }

        return reading;
    }

    public static string Refusal(string location) => Refusal(new VideoSource { Location = location });

    public static string Refusal(VideoSource source) => Assert.ThrowsAny<InputException>(() => Read(source, atMost: 1)).Message;

    /// <summary>Every frame is there, on time, and shows the scene.</summary>
    public static void AssertClean(Reading reading, double tolerance = 1)
    {
        Assert.Empty(reading.Warnings);
        Assert.Empty(reading.Breaks);
        Assert.Equal(
            Enumerable.Range(0, Frames).Select(i => ((long)i, i * Interval)), reading.Frames.Select(f => (f.Index, f.Timestamp)));
        Assert.All(reading.Frames, frame => AssertShows((int)frame.Index, frame, tolerance));
    }

    /// <summary>The mean difference in luma is small. The next frame of the scene differs by 3, and a wrong range by 3.</summary>
    public static void AssertShows(int index, Frame frame, double tolerance = 1)
    {
        Assert.Equal((Width, Height), (frame.Width, frame.Height));
        Assert.InRange(Difference(index, frame), 0, tolerance);
    }

    public static double Difference(int index, Frame frame) =>
        Draw(index).Luma.Pixels.ToArray().Zip(frame.Luma.Pixels.ToArray(), (a, b) => Math.Abs(a - b)).Average();

    public static void AssertRising(IEnumerable<TimeSpan> times) =>
        Assert.All(
            times.Zip(times.Skip(1)), pair => Assert.True(pair.Second > pair.First, $"{pair.Second} follows {pair.First}"));

    private static Box[] Objects(int index) => [new(10 + 4 * (index % Frames), 20, 50, 50)];
}

/// <param name="Breaks">The places in <paramref name="Frames"/> of those that follow a break.</param>
internal sealed record Reading(List<Frame> Frames, List<int> Breaks, IReadOnlyList<string> Warnings);
