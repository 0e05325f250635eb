using System.Collections.Concurrent;
using Pipeline.Engine.Video;

namespace Engine.Tests.Tracking;

/// <summary>Something in front of the camera. Speeds are in the frame's pixels a second.</summary>
internal sealed record Thing(Box Box)
{
    public Box Box { get; set; } = Box;

    public float SpeedX { get; set; }

    public float SpeedY { get; set; }

    public byte Shade { get; init; } = 200;

    /// <summary>When false, neither a tracker nor a detector can see it.</summary>
    public bool Visible { get; set; } = true;

    public bool Detectable { get; set; } = true;

    public float Score { get; set; } = 1;

    public string Class { get; set; } = "person";
}

/// <summary>Moves things frame by frame, and remembers each frame's truth for the fake plugins.</summary>
internal sealed class World
{
    private readonly ConcurrentDictionary<long, Thing[]> _history = [];
    private byte[] _pixels = [];
    private long _index;

    public List<Thing> Things { get; } = [];

    public (int Width, int Height) Size { get; set; } = (320, 240);

    /// <summary>How many times larger than the frames the source is.</summary>
    public int SourceScale { get; set; } = 1;

    public double Fps { get; set; } = 10;

    /// <summary>The brightness at a pixel. Without it, the picture is a plain grey.</summary>
    public Func<int, int, byte>? Background { get; set; }

    public TimeSpan Time { get; set; }

    public Thing[] On(in Frame frame) => _history[frame.Index];

    public PooledFrame Next(FramePool pool)
    {
        if (_index > 0)
        {
            Time += TimeSpan.FromSeconds(1 / Fps);
            Things.ForEach(t => t.Box = t.Box with { X = t.Box.X + t.SpeedX / (float)Fps, Y = t.Box.Y + t.SpeedY / (float)Fps });
        }

        _history[_index] = [.. Things.Select(thing => thing with { })];
        PooledFrame frame = pool.Rent(Frame.PackedLength(Size.Width, Size.Height));
        _pixels = frame.Pixels;
        Array.Fill(_pixels, (byte)128);
        for (int i = 0; Background is not null && i < Size.Width * Size.Height; i++)
        {
            _pixels[i] = Background(i % Size.Width, i / Size.Width);
        }

        Things.Where(thing => thing.Visible).ToList().ForEach(Paint);
        frame.FollowsBreak = false;
        frame.Frame = Frame.FromPacked(_pixels, Size.Width, Size.Height, _index++, Time) with
        {
            SourceWidth = Size.Width * SourceScale,
            SourceHeight = Size.Height * SourceScale,
        };
        return frame;
    }

    private void Paint(Thing thing)
    {
        Box box = thing.Box.Intersect(new Box(0, 0, Size.Width, Size.Height));
        for (int y = (int)box.Y; box.Area > 0 && y < (int)box.Bottom; y++)
        {
            _pixels.AsSpan(y * Size.Width + (int)box.X, (int)box.Width).Fill(thing.Shade);
        }
    }
}
