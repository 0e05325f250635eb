using System.Numerics;
using Pipeline.Abstractions;
using Pipeline.Engine.Alerts;
using Pipeline.Engine.Imaging;
using Pipeline.Engine.Motion;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;
using Pipeline.Engine.Visits;

namespace Pipeline.Engine.Cameras;

/// <summary>Publishes what one camera's tracks do, each event with a picture that shows it. Calls must not overlap.</summary>
internal sealed class TrackEvents(CameraContext context, RuleSettings settings)
{
    private readonly List<RuleEvent> _pending = [];
    private readonly VisitRecorder _visits = new();
    private readonly CameraAlerts? _alerts = context.Alerts is { } source ? new(context.Name, source, context.Time) : null;
    private RuleSettings _settings = settings;

    public SceneRules Rules { get; } = new(settings);

    public void Apply(RuleSettings changed)
    {
        _settings = changed;
        Rules.Apply(changed);
    }

    public void Evaluate(PooledFrame frame, IReadOnlyList<TrackSnapshot> tracks, ViewStatus view)
    {
        Rules.Evaluate(frame.Frame, tracks, _pending, view);
        _alerts?.Evaluate(Rules, tracks, _pending);
        _visits.Record(frame, tracks, Rules, context.Time.GetUtcNow());
    }

    /// <summary>Ends every track where it was last seen.</summary>
    public void EndAll()
    {
        Rules.EndAll(_pending);
        _alerts?.Evaluate(Rules, [], _pending);
    }

    /// <summary>Publishes what the calls before it have found.</summary>
    public void Publish(PooledFrame? latest)
    {
        foreach (RuleEvent happened in _pending)
        {
            long id = happened.Track.Id;
            VisitTrace? trace = happened.Type is EventTypes.TrackStarted or EventTypes.TrackEnded ? _visits.TraceOf(id) : null;

            // A track ends some time after it was last seen, when the latest frame shows only empty ground.
            EventPicture? picture = happened.Type == EventTypes.TrackEnded ? _visits.End(id)
                : (_visits.LastFrameOf(id) ?? latest) is { } frame ? new(frame, happened.Track, OutlineOf(happened))
                : null;
            CameraEvent raised = happened.ToEvent(context.Name, context.Time.GetUtcNow(), context.Epoch);
            context.Observer.EventRaised(raised);
            context.Publish(raised, picture, trace);
        }

        _pending.Clear();
    }

    private static Outline OutlineOf(string name, double[][] points) =>
        new(name, [.. points.Select(point => new Vector2((float)point[0], (float)point[1]))]);

    private Outline? OutlineOf(RuleEvent happened) =>
        happened.Zone is { } zone && _settings.Zones.TryGetValue(zone, out ZoneSettings? area) ? OutlineOf(zone, area.Points)
        : happened.Line is { } line
            && _settings.Lines.TryGetValue(line, out LineSettings? ends) ? OutlineOf(line, [ends.From, ends.To])
        : null;
}
