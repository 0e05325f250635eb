using System.Globalization;
using Pipeline.Abstractions;

namespace Sinks.Ntfy;

/// <summary>Puts events into words that can be taken in at a glance on a lock screen.</summary>
internal static class NotificationText
{
    public static string Title(CameraEvent happened) =>
        happened.Alert is { } alert ? $"{happened.Camera}: {alert}" : happened.Camera;

    public static string Message(CameraEvent happened)
    {
        string subject = happened.Class is [var first, .. var rest] ? char.ToUpperInvariant(first) + rest : "Something";
        if (happened.Score is { } score)
        {
            subject += string.Create(CultureInfo.InvariantCulture, $" ({score * 100:0}%)");
        }

        return happened switch
        {
            { Type: EventTypes.CameraDown } => $"The camera is down. {happened.Reason}",
            { Type: EventTypes.CameraUp } => "The camera is up.",
            { Type: EventTypes.DetectorDown } => $"The detector is down. {happened.Reason}",
            { Type: EventTypes.DetectorUp } => "The detector works again.",
            { Type: EventTypes.ViewLost } => $"The view is lost. {happened.Reason}",
            { Type: EventTypes.ViewRestored } => "The view is back.",
            { Type: EventTypes.TrackEnded } => $"{subject} has gone.",
            { Type: EventTypes.ZoneExited } => $"{subject} left {happened.Zone}.",
            { Line: { } line } => $"{subject} crossed {line}, going {happened.Direction}.",
            { Zone: { } zone, DurationSeconds: >= 1 and { } stay } => $"{subject} has been in {zone} for {Duration(stay)}.",
            { Zone: { } zone } => $"{subject} entered {zone}.",
            { Type: EventTypes.TrackStarted or EventTypes.Alert } => $"{subject} is in view.",
            _ => happened.Type,
        };
    }

    /// <summary>The local time of day, with the date unless that is today.</summary>
    public static string Time(DateTimeOffset time, DateTimeOffset now, TimeZoneInfo zone)
    {
        DateTimeOffset local = TimeZoneInfo.ConvertTime(time, zone);
        bool isToday = local.Date == TimeZoneInfo.ConvertTime(now, zone).Date;
        return local.ToString(isToday ? "HH:mm" : "HH:mm 'on' ddd d MMM", CultureInfo.InvariantCulture);
    }

    private static string Duration(double seconds) => seconds < 120 ? $"{(long)seconds} s" : $"{(long)(seconds / 60)} min";
}
