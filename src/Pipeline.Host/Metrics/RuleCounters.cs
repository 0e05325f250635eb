using System.Diagnostics.Metrics;
using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Tag = System.Collections.Generic.KeyValuePair<string, object?>;

namespace Pipeline.Host.Metrics;

/// <summary>Counts one camera's line crossings, zone entries and alerts.</summary>
/// <remarks>
/// They are observed, so that a rule's series end when it leaves the config. Each series starts at 0 as early as it can,
/// since one that first appears at 1 hides that step from rate() and increase().
/// </remarks>
internal sealed class RuleCounters
{
    public const string Crossings = "cfltrack_line_crossings_total";
    public const string Entries = "cfltrack_zone_entries_total";
    public const string CrossingsByClass = "cfltrack_line_crossings_by_class_total";
    public const string EntriesByClass = "cfltrack_zone_entries_by_class_total";

    /// <summary>A detector can name any number of classes. Those after so many share the label "other".</summary>
    public const int MostClasses = 12;

    private const string OtherClass = "other";

    private static readonly string[] Directions = [CrossingDirections.Forward, CrossingDirections.Backward];

    private readonly Lock _gate = new();
    private readonly Tag _camera;
    private readonly Func<CameraSettings?> _settings;
    private readonly List<string> _classes = [];
    private readonly Dictionary<(Place Place, string Class), long> _passages = [];
    private readonly Dictionary<string, long> _alerts = [];

    /// <param name="settings">Null while the camera does not run.</param>
    public RuleCounters(Meter meter, string camera, Func<CameraSettings?> settings)
    {
        _camera = new Tag("camera", camera);
        _settings = settings;
        meter.CreateObservableCounter(Crossings, () => Observe(Lines, byClass: false), null, "Tracks that crossed a line.");
        meter.CreateObservableCounter(Entries, () => Observe(Zones, byClass: false), null, "Tracks that entered a zone.");
        meter.CreateObservableCounter(
            CrossingsByClass, () => Observe(Lines, byClass: true), null, "Tracks of each class that crossed a line.");
        meter.CreateObservableCounter(
            EntriesByClass, () => Observe(Zones, byClass: true), null, "Tracks of each class that entered a zone.");
    }

    public void Count(CameraEvent raised)
    {
        // An alert names its line or zone too, and is no second crossing.
        Place? place = raised switch
        {
            { Type: EventTypes.LineCrossed, Line: { } line } => new(line, raised.Direction),
            { Type: EventTypes.ZoneEntered, Zone: { } zone } => new(zone, Direction: null),
            _ => null,
        };
        lock (_gate)
        {
            // A track's start gives its class a label before it is first counted.
            if (raised.Class is { } name && LabelOf(name) is var label && place is { } passed)
            {
                _passages[(passed, label)] = _passages.GetValueOrDefault((passed, label)) + 1;
            }

            if (raised.Alert is { } alert)
            {
                _alerts[alert] = _alerts.GetValueOrDefault(alert) + 1;
            }
        }
    }

    public long Fired(string alert)
    {
        lock (_gate)
        {
            return _alerts.GetValueOrDefault(alert);
        }
    }

    private static IEnumerable<Place> Lines(CameraSettings camera) =>
        camera.Rules.Lines.Keys.SelectMany(_ => Directions, (line, direction) => new Place(line, direction));

    private static IEnumerable<Place> Zones(CameraSettings camera) =>
        camera.Rules.Zones.Keys.Select(zone => new Place(zone, null));

    private string LabelOf(string className)
    {
        string label = _classes.Count < MostClasses || _classes.Contains(className) ? className : OtherClass;
        if (!_classes.Contains(label))
        {
            _classes.Add(label);
        }

        return label;
    }

    private List<Measurement<long>> Observe(Func<CameraSettings, IEnumerable<Place>> placesOf, bool byClass)
    {
        IEnumerable<Place> places = _settings() is { } camera ? placesOf(camera) : [];
        lock (_gate)
        {
            return byClass
                ? [.. places.SelectMany(_ => _classes, (place, label) =>
                    new Measurement<long>(Total(place, label), [_camera, .. place.Tags, new("class", label)]))]
                : [.. places.Select(place =>
                    new Measurement<long>(_classes.Sum(label => Total(place, label)), [_camera, .. place.Tags]))];
        }

        long Total(Place place, string label) => _passages.GetValueOrDefault((place, label));
    }

    /// <summary>One direction of a line, or with no direction, a zone.</summary>
    private readonly record struct Place(string Name, string? Direction)
    {
        public Tag[] Tags => Direction is null ? [new("zone", Name)] : [new("line", Name), new("direction", Direction)];
    }
}
