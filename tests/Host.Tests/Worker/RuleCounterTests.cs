using System.Diagnostics.Metrics;
using Host.Tests.Configuration;
using Pipeline.Engine.Cameras;
using Pipeline.Host.Metrics;

namespace Host.Tests.Worker;

public sealed class RuleCounterTests : IClassFixture<ConfigFixture>, IDisposable
{
    private readonly Meter _meter = new("test");
    private readonly RuleCounters _counters;

    public RuleCounterTests(ConfigFixture config)
    {
        CameraSettings gate = config.Read($$"""
            cameras:
              gate:
                source: {{ConfigFixture.Url}}
                lines: { entry: { from: [0, 0], to: [1, 1] } }
                zones: { door: { points: [[0, 0], [1, 0], [1, 1]] } }
            """).Cameras["gate"].Settings;
        _counters = new(_meter, "gate", () => gate);
    }

    private static CameraEvent Crossing { get; } = new()
    {
        Time = DateTimeOffset.UnixEpoch,
        Camera = "gate",
        Type = EventTypes.LineCrossed,
        Line = "entry",
        Direction = CrossingDirections.Forward,
        Class = "person",
    };

    public void Dispose() => _meter.Dispose();

    [Fact]
    public void An_alert_at_a_line_is_no_second_crossing()
    {
        _counters.Count(Crossing);
        _counters.Count(Crossing with { Type = EventTypes.Alert, Alert = "night" });

        Assert.Equal(["gate entry forward 1", "gate entry backward 0"], Read(RuleCounters.Crossings));
        Assert.Equal(1, _counters.Fired("night"));
    }

    [Fact]
    public void A_class_has_its_series_from_its_first_track_and_so_before_its_first_count()
    {
        _counters.Count(Crossing with { Type = EventTypes.TrackStarted, Line = null, Direction = null });

        Assert.Equal(["gate door person 0"], Read(RuleCounters.EntriesByClass));
    }

    [Fact]
    public void Endless_classes_share_a_label_and_are_all_counted()
    {
        for (int i = 0; i < 100; i++)
        {
            _counters.Count(Crossing with { Type = EventTypes.ZoneEntered, Zone = "door", Class = $"class{i}" });
        }

        Assert.Equal(["gate door class11 1", "gate door other 88"], Read(RuleCounters.EntriesByClass).Skip(11));
        Assert.Equal(["gate door 100"], Read(RuleCounters.Entries));
    }

    private List<string> Read(string metric)
    {
        List<string> series = [];
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter == _meter && instrument.Name == metric)
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((_, value, tags, _) =>
            series.Add($"{string.Join(' ', tags.ToArray().Select(tag => tag.Value))} {value}"));
        listener.Start();
        listener.RecordObservableInstruments();
        return series;
    }
}
