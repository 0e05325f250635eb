namespace Pipeline.Storage.Counts;

/// <summary>Turns what a wall clock shows into an instant.</summary>
internal static class LocalTime
{
    /// <summary>A time that comes twice means the first. One that is skipped is moved on by the length of the gap.</summary>
    public static DateTimeOffset ToInstant(DateTime local, TimeZoneInfo zone)
    {
        TimeSpan before = zone.GetUtcOffset(Shifted(local, TimeSpan.FromDays(-1)));
        TimeSpan after = zone.GetUtcOffset(Shifted(local, TimeSpan.FromDays(1)));
        bool Fits(TimeSpan offset) => zone.GetUtcOffset(Shifted(local, -offset)) == offset;
        return Shifted(local, Fits(before) || !Fits(after) ? -before : -after);
    }

    public static DateTimeOffset StartOfDay(DateTimeOffset time, TimeZoneInfo zone, int daysLater = 0) =>
        ToInstant(TimeZoneInfo.ConvertTime(time, zone).Date.AddDays(daysLater), zone);

    private static DateTimeOffset Shifted(DateTime time, TimeSpan by) =>
        new(Math.Clamp(time.Ticks + by.Ticks, 0, DateTime.MaxValue.Ticks), TimeSpan.Zero);
}
