using System.Globalization;
using Pipeline.Abstractions;
using Pipeline.Text;

namespace Pipeline.Web.Events;

/// <summary>Events as the rows of a spreadsheet.</summary>
internal static class EventCsv
{
    private static readonly (string Name, Func<CameraEvent, object?> Value)[] Columns =
    [
        ("time", e => e.Time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture)),
        ("camera", e => e.Camera), ("type", e => e.Type),
        ("trackId", e => e.TrackId), ("class", e => e.Class), ("confidence", e => e.Confidence),
        ("x", e => e.Box?.X), ("y", e => e.Box?.Y), ("w", e => e.Box?.W), ("h", e => e.Box?.H),
        ("zone", e => e.Zone), ("occupancy", e => e.Occupancy), ("line", e => e.Line), ("direction", e => e.Direction),
        ("durationSeconds", e => e.DurationSeconds), ("reason", e => e.Reason), ("id", e => e.Id), ("score", e => e.Score),
    ];

    public static string Header { get; } = Csv.ByteOrderMark + Csv.Row(Columns.Select(column => column.Name));

    public static string Row(CameraEvent row) => Csv.Row(Columns.Select(column => column.Value(row)));
}
