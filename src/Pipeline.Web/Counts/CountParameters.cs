using System.ComponentModel;
using Microsoft.AspNetCore.Mvc;
using Pipeline.Abstractions;
using Pipeline.Storage.Counts;
using Pipeline.Storage.Databases;
using Pipeline.Web.Events;

namespace Pipeline.Web.Counts;

/// <summary>The query parameters that choose counts.</summary>
internal sealed class CountParameters : RuleParameters
{
    [FromQuery(Name = "type")]
    [Description("Any of line_crossed, zone_entered, track_started and alert. The default is the first two.")]
    public string[]? Type { get; init; }

    [FromQuery(Name = "interval")]
    [Description("hour, which is the default, or day.")]
    public string? Interval { get; init; }

    /// <summary>Without from, it begins with the day that to ends, and without to it ends with today.</summary>
    /// <exception cref="InputException">The times are the wrong way round, or far from any that a camera has seen.</exception>
    public static (DateTimeOffset From, DateTimeOffset To) RangeOf(EventFilter filter, TimeZoneInfo zone, DateTimeOffset now)
    {
        foreach (var (name, time) in new[] { ("from", filter.From), ("to", filter.To) })
        {
            if (time?.UtcDateTime.Year is < 1900 or > 9000)
            {
                throw new InputException($"{name}: the year must be from 1900 to 9000.");
            }
        }

        DateTimeOffset from = filter.From ?? LocalTime.StartOfDay(filter.To?.AddTicks(-1) ?? now, zone);
        DateTimeOffset to = filter.To ?? LocalTime.StartOfDay(from > now ? from : now, zone, daysLater: 1);
        return to > from ? (from, to) : throw new InputException(
            "to: must be later than from. It is the first time that no longer counts, so for one day give the day after.");
    }

    /// <exception cref="InputException">A value is malformed.</exception>
    public CountQuery ToQuery(TimeZoneInfo usualZone, DateTimeOffset now)
    {
        TimeZoneInfo zone = ApiTimes.Zone(TimeZone) ?? usualZone;
        EventFilter filter = ToFilter(zone);
        string[] types = ParseTypes(Type);
        if (types.Except(CountSeries.Types).FirstOrDefault() is { } uncounted)
        {
            throw new InputException($"type: {uncounted} is not counted. Choose from {string.Join(", ", CountSeries.Types)}.");
        }

        CountInterval interval = Interval?.ToLowerInvariant() switch
        {
            null or "" or "hour" => CountInterval.Hour,
            "day" => CountInterval.Day,
            _ => throw new InputException($"interval: there is no interval \"{Interval}\". Write hour or day."),
        };
        var (from, to) = RangeOf(filter, zone, now);
        var query = new CountQuery(from, to, interval, zone)
        {
            Camera = filter.Camera,
            Line = filter.Line,
            Direction = filter.Direction,
            Zone = filter.Zone,
            Class = filter.Class,
            Alert = filter.Alert,
        };
        return types.Length > 0 ? query with { Types = types }
            : string.IsNullOrEmpty(filter.Alert) ? query
            : query with { Types = [EventTypes.Alert] };
    }
}
