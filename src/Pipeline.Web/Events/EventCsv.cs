using Pipeline.Abstractions;
using Pipeline.Text;

namespace Pipeline.Web.Events;

/// <summary>Events as the rows of a spreadsheet.</summary>
internal static class EventCsv
{
    private static readonly (string Name, Func<CameraEvent, object?> Value)[] Columns =
    [
        ("camera", e => e.Camera), ("type", e => e.Type),
        ("trackId", e => e.TrackId), ("class", e => e.Class), ("confidence", e => e.Confidence),
        ("x", e => e.Box?.X), ("y", e => e.Box?.Y), ("w", e => e.Box?.W), ("h", e => e.Box?.H),
        ("zone", e => e.Zone), ("occupancy", e => e.Occupancy), ("line", e => e.Line), ("direction", e => e.Direction),
        ("durationSeconds", e => e.DurationSeconds), ("reason", e => e.Reason), ("id", e => e.Id), ("score", e => e.Score),
        ("alert", e => e.Alert),
    ];

    public static string Header { get; } = Csv.ByteOrderMark + Csv.Row(["time", .. Columns.Select(column => column.Name)]);

    /// <param name="zone">Null for UTC.</param>
    public static string Row(CameraEvent row, TimeZoneInfo? zone = null) => Csv.Row(
        [zone is null ? ApiTimes.Utc(row.Time) : ApiTimes.Local(row.Time, zone), .. Columns.Select(column => column.Value(row))]);
}
