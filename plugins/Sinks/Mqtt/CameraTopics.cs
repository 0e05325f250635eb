using System.Diagnostics;
using System.Globalization;
using Pipeline.Abstractions;

namespace Sinks.Mqtt;

/// <param name="IsOptional">Access rules that were written for an earlier release may not allow its topic.</param>
internal readonly record struct RetainedMessage(string Topic, string Payload, bool IsOptional = false);

/// <summary>What one camera's retained topics should hold.</summary>
/// <remarks>
/// Counts follow the events while those come in time, so that even a short visit shows. Otherwise they skip to the present.
/// </remarks>
internal sealed class CameraTopics
{
    private static readonly TimeSpan LongestLag = TimeSpan.FromSeconds(5);

    private readonly Dictionary<string, string> _topicOfZone;
    private readonly Dictionary<string, int> _counts = [];
    private DateTimeOffset _skippedTo;
    private long? _lagsSince;

    public CameraTopics(CameraOutline outline, Topics topics, IEnumerable<RetainedMessage> entities, bool withCounts)
    {
        Outline = outline;
        StatusTopic = topics.Status(outline.Name);
        Entities = [.. entities];
        _topicOfZone = outline.Zones.ToDictionary(zone => zone, zone => topics.Occupancy(outline.Name, zone));
        Today = withCounts
            ?
            [
                .. outline.Zones.Select(zone => topics.EntriesToday(outline.Name, zone)),
                .. outline.Lines.SelectMany(
                    _ => HomeAssistantDiscovery.Directions, (line, way) => topics.CrossingsToday(outline.Name, line, way)),
            ]
            : [];
        SkipToPresent();
    }

    public CameraOutline Outline { get; }

    public string StatusTopic { get; }

    public IReadOnlyList<RetainedMessage> Entities { get; }

    /// <summary>The topics that <see cref="CountTopics"/> fills.</summary>
    public IReadOnlyList<string> Today { get; }

    public IEnumerable<string> All =>
        [StatusTopic, .. _topicOfZone.Values, .. Today, .. Entities.Select(entity => entity.Topic)];

    /// <summary>The status is online only while the counts are good, so a dying camera's zones never read as clear.</summary>
    public IEnumerable<RetainedMessage> States
    {
        get
        {
            IEnumerable<RetainedMessage> counts = _counts.Select(zone =>
                new RetainedMessage(_topicOfZone[zone.Key], zone.Value.ToString(CultureInfo.InvariantCulture)));
            return Outline.IsUp switch
            {
                true => counts.Append(new(StatusTopic, Topics.Online)),
                false => counts.Prepend(new(StatusTopic, Topics.Offline)),
                null => [new(StatusTopic, Topics.Offline)],
            };
        }
    }

    public void Follow(CameraEvent happened, bool isLate)
    {
        if (isLate || happened.Time <= _skippedTo)
        {
            SkipToPresent();
        }
        else if (happened is { Zone: { } zone, Occupancy: { } count } && _counts.ContainsKey(zone))
        {
            _counts[zone] = count;
        }
    }

    /// <summary>For events that are slow to come or never do, as with a backlog or a full disk.</summary>
    public void SkipIfLagging()
    {
        bool lags = _counts.Any(zone => zone.Value != Outline.Occupancy.GetValueOrDefault(zone.Key));
        _lagsSince = lags ? _lagsSince ?? Stopwatch.GetTimestamp() : null;
        if (_lagsSince is { } since && Stopwatch.GetElapsedTime(since) > LongestLag)
        {
            SkipToPresent();
        }
    }

    public void SkipToPresent()
    {
        foreach (string zone in Outline.Zones)
        {
            _counts[zone] = Outline.Occupancy.GetValueOrDefault(zone);
        }

        _skippedTo = DateTimeOffset.UtcNow;
        _lagsSince = null;
    }
}
