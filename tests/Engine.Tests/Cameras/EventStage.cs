using Pipeline.Engine.Alerts;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Imaging;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;
using Pipeline.Engine.Visits;

namespace Engine.Tests.Cameras;

/// <summary>One camera's events from given tracks, on a 1000x500 source at ten frames a second.</summary>
internal sealed class EventStage : TimeProvider, IAlertSource, ICameraObserver
{
    private readonly TrackEvents _events;
    private readonly int _width;
    private TimeSpan _elapsed;

    /// <summary>The zone "yard" is the right half, and the line "gate" runs down at x = 300.</summary>
    public EventStage(int width = 200)
    {
        _width = width;
        var context =
            new CameraContext("cam", this, (e, picture, trace) => Seen.Add((e, picture, trace)), () => 1, new ListLogger(), this);
        _events = new TrackEvents(context with { Alerts = this }, new RuleSettings
        {
            Zones = { ["yard"] = new() { Points = Rules.Stage.Rectangle(0.5, 0.1, 0.95, 0.9) } },
            Lines = { ["gate"] = new() { From = [0.3, 0], To = [0.3, 1] } },
        });
    }

    /// <summary>A Monday at noon.</summary>
    public DateTimeOffset Start { get; set; } = new(2026, 3, 2, 12, 0, 0, TimeSpan.Zero);

    public IReadOnlyDictionary<string, AlertSettings> Alerts { get; set; } = new Dictionary<string, AlertSettings>();

    public TimeZoneInfo TimeZone { get; set; } = TimeZoneInfo.Utc;

    public bool Armed { get; set; } = true;

    public List<(CameraEvent Event, EventPicture? Picture, VisitTrace? Trace)> Seen { get; } = [];

    public CameraEvent[] Fired => [.. Seen.Select(seen => seen.Event).Where(raised => raised.Type == EventTypes.Alert)];

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public static EventStage With(AlertSettings alert) =>
        new() { Alerts = new Dictionary<string, AlertSettings> { ["a"] = alert } };

    public bool IsArmed(string alert) => Armed;

    public override DateTimeOffset GetUtcNow() => Start + _elapsed;

    public override long GetTimestamp() => _elapsed.Ticks;

    /// <summary>Active tracks are painted white on a dark ground.</summary>
    public void Show(params TrackSnapshot[] tracks)
    {
        int height = _width / 2;
        byte[] pixels = new byte[Frame.PackedLength(_width, height)];
        pixels.AsSpan().Fill(128);
        pixels.AsSpan(0, _width * height).Fill(40);
        var frame = Frame.FromPacked(pixels, _width, height, 0, _elapsed) with { SourceWidth = 1000, SourceHeight = 500 };
        foreach (Box box in tracks.Where(t => t.State == TrackState.Active).Select(
            t => frame.FromSource(t.Box).Intersect(frame.Bounds)))
        {
            for (int y = (int)box.Y; y < (int)box.Bottom; y++)
            {
                pixels.AsSpan(y * _width + (int)box.X, (int)box.Width).Fill(235);
            }
        }

        using var pooled = PooledFrame.CopyOf(frame);
        _events.Evaluate(pooled, tracks, default);
        _events.Publish(pooled);
        _elapsed += TimeSpan.FromMilliseconds(100);
    }

    /// <summary>Moves a track along y = 300, by 20 pixels a frame.</summary>
    public void Walk(float from, float to, long id = 1, float? score = 0.8f, string kind = "person")
    {
        for (int step = 0; step <= Math.Abs(to - from) / 20; step++)
        {
            Show(Rules.Stage.At(from + Math.Sign(to - from) * 20 * step, 300, id: id, kind: kind) with { Score = score });
        }
    }

    public void Stand(float x, double seconds, long id = 1, float score = 0.8f)
    {
        for (int i = 0; i < seconds * 10; i++)
        {
            Walk(x + i % 2 * 3, x + i % 2 * 3, id, score);
        }
    }

    public void Break()
    {
        _events.EndAll();
        _events.Publish(null);
    }
}
