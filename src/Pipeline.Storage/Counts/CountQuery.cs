using Pipeline.Abstractions;
using Pipeline.Storage.Names;

namespace Pipeline.Storage.Counts;

internal enum CountInterval
{
    Hour,
    Day,
}

/// <summary>Which counts are wanted. A null or empty name matches all.</summary>
/// <param name="From">Inclusive, and rounded down to a quarter of an hour.</param>
/// <param name="To">Exclusive, and rounded up.</param>
internal sealed record CountQuery(DateTimeOffset From, DateTimeOffset To, CountInterval Interval, TimeZoneInfo TimeZone)
{
    public string? Camera { get; init; }

    /// <summary>Some of <see cref="CountSeries.Types"/>.</summary>
    public IReadOnlyList<string> Types { get; init; } = [EventTypes.LineCrossed, EventTypes.ZoneEntered];

    public string? Line { get; init; }

    public string? Direction { get; init; }

    public string? Zone { get; init; }

    public string? Class { get; init; }

    public string? Alert { get; init; }

    /// <summary>The local day that holds a time, as one bucket.</summary>
    public static CountQuery DayOf(DateTimeOffset time, TimeZoneInfo zone) =>
        new(LocalTime.StartOfDay(time, zone), LocalTime.StartOfDay(time, zone, daysLater: 1), CountInterval.Day, zone);

    public bool Matches(CountSeries series) =>
        Types.Contains(series.Type) && StoredName.Matches(Camera, series.Camera) && StoredName.Matches(Line, series.Line)
        && StoredName.Matches(Direction, series.Direction) && StoredName.Matches(Zone, series.Zone)
        && StoredName.Matches(Alert, series.Alert) && StoredName.MatchesInAnyCase(Class, series.Class);
}
