using System.Globalization;
using Pipeline.Abstractions;
using Pipeline.Engine.Options;
using Pipeline.Storage.Counts;

namespace Pipeline.Web.Events;

/// <summary>Times and time zones as requests give them and as replies show them.</summary>
internal static class ApiTimes
{
    // Only year first: 01/02/2026 is two different days.
    private static readonly string[] LocalFormats = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF"];
    private static readonly string[] OffsetFormats = ["yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK"];

    /// <summary>As in an event's JSON.</summary>
    public static string Utc(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    public static string Utc(long unixMilliseconds) => Utc(DateTimeOffset.FromUnixTimeMilliseconds(unixMilliseconds));

    /// <summary>With the offset, which tells the two halves of a repeated hour apart.</summary>
    public static string Local(DateTimeOffset time, TimeZoneInfo zone) =>
        TimeZoneInfo.ConvertTime(time, zone).ToString("yyyy-MM-dd'T'HH:mm:ss.fffzzz", CultureInfo.InvariantCulture);

    /// <summary>Null if none is named.</summary>
    /// <exception cref="InputException">There is no such zone.</exception>
    public static TimeZoneInfo? Zone(string? name) => string.IsNullOrWhiteSpace(name)
        ? null

        // A URL turns the plus of Etc/GMT+5 into a space.
        : TimeZones.Find(name.Trim().Replace(' ', '+')) ?? throw new InputException($"timeZone: {TimeZones.Advice(name)}");

    /// <param name="zone">That of a time without an offset.</param>
    /// <exception cref="InputException">The text is not a time.</exception>
    public static DateTimeOffset? Parse(string parameter, string? text, TimeZoneInfo zone)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            return null;
        }

        // A space after the date stands for T. A later one is the plus of an offset, which a URL turns into a space.
        string iso = string.Concat(text.Trim().Select((c, i) => c != ' ' ? c : i == "yyyy-MM-dd".Length ? 'T' : '+'));
        return DateTime.TryParseExact(iso, LocalFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime local)
            ? LocalTime.ToInstant(local, zone)
            : DateTimeOffset.TryParseExact(iso, OffsetFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? time
            : throw new InputException(
                $"{parameter}: \"{text}\" is not a time. Write it like 2026-03-14 or 2026-03-14T09:26:53Z.");
    }
}
