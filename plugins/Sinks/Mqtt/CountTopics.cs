using System.Diagnostics;
using System.Text.Json.Nodes;
using Pipeline.Abstractions;

namespace Sinks.Mqtt;

/// <summary>What the topics with today's counts should hold.</summary>
/// <remarks>
/// The counts are read from the store and never added up here, so a restart, a repeated event or a camera that moves to
/// another node cannot put them out. They are read in the background, so a slow database holds up no event.
/// </remarks>
internal sealed class CountTopics(ISinkHost host, Topics topics) : IDisposable
{
    private static readonly TimeSpan BusyInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan IdleInterval = TimeSpan.FromSeconds(30);

    // PostgreSQL gets an event a moment after the sinks do.
    private static readonly TimeSpan BusyAfterEvent = TimeSpan.FromSeconds(5);

    private readonly CancellationTokenSource _closing = new();
    private Task<Reading>? _next;
    private Reading? _latest;
    private long? _askedAt;
    private long? _countedAt;

    public void Follow(CameraEvent happened)
    {
        if (happened.Type is EventTypes.LineCrossed or EventTypes.ZoneEntered)
        {
            _countedAt = Stopwatch.GetTimestamp();
        }
    }

    /// <summary>For a camera that comes from another node, which may have published newer counts than were last read.</summary>
    public void Discard() => _latest = null;

    /// <summary>Nothing until the store has answered: a guess of zero would show in Home Assistant's statistics.</summary>
    public IEnumerable<RetainedMessage> Messages(IEnumerable<string> countTopics)
    {
        if (_next is { IsCompleted: true })
        {
            // The worker reports a database that is away.
            _latest = _next.IsCompletedSuccessfully ? _next.Result : _latest;
            _next = null;
        }

        if (_next is null && IsDue())
        {
            _askedAt = Stopwatch.GetTimestamp();
            _next = Task.Run(ReadAsync);
        }

        return _latest is { } reading
            ? countTopics.Select(topic =>
                new RetainedMessage(topic, reading.Payloads.GetValueOrDefault(topic, reading.Zero), IsOptional: true))
            : [];
    }

    public void Dispose() => _closing.Cancel();

    private static string Payload(DateTimeOffset since, IEnumerable<ClassCount> counts) => new JsonObject
    {
        ["total"] = counts.Sum(count => count.Total),
        ["classes"] = new JsonObject(counts.GroupBy(count => count.Class).OrderBy(same => same.Key, StringComparer.Ordinal)
            .Select(same => KeyValuePair.Create(same.Key, (JsonNode?)same.Sum(count => count.Total)))),
        ["since"] = since,
    }.ToJsonString();

    private bool IsDue()
    {
        DateTimeOffset now = DateTimeOffset.UtcNow;
        bool mayBeStale = _latest is not { } known || now < known.Day.Start || now >= known.Day.End
            || known.Zone.Id != host.TimeZone.Id
            || (_countedAt is { } counted && Stopwatch.GetElapsedTime(counted) < BusyAfterEvent);
        return _askedAt is not { } asked || Stopwatch.GetElapsedTime(asked) >= (mayBeStale ? BusyInterval : IdleInterval);
    }

    private async Task<Reading> ReadAsync()
    {
        TimeZoneInfo zone = host.TimeZone;
        DailyCounts day = await host.CountTodayAsync(_closing.Token);
        var payloads = day.Counts
            .GroupBy(count => count.Line is { } line
                ? topics.CrossingsToday(count.Camera, line, count.Direction!)
                : topics.EntriesToday(count.Camera, count.Zone!))
            .ToDictionary(topic => topic.Key, topic => Payload(day.Start, topic));
        return new(day, zone, payloads, Payload(day.Start, []));
    }

    private sealed record Reading(DailyCounts Day, TimeZoneInfo Zone, Dictionary<string, string> Payloads, string Zero);
}
