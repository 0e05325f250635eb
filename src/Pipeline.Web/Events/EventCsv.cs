using System.Globalization;
using System.Text.RegularExpressions;
using Pipeline.Abstractions;

namespace Pipeline.Web.Events;

/// <summary>Events as the rows of a spreadsheet, in which no text can become a formula.</summary>
internal static partial class EventCsv
{
    private static readonly (string Name, Func<CameraEvent, object?> Value)[] Columns =
    [
        ("time", e => e.Time), ("camera", e => e.Camera), ("type", e => e.Type),
        ("trackId", e => e.TrackId), ("class", e => e.Class), ("confidence", e => e.Confidence),
        ("x", e => e.Box?.X), ("y", e => e.Box?.Y), ("w", e => e.Box?.W), ("h", e => e.Box?.H),
        ("zone", e => e.Zone), ("occupancy", e => e.Occupancy), ("line", e => e.Line), ("direction", e => e.Direction),
        ("durationSeconds", e => e.DurationSeconds), ("reason", e => e.Reason), ("id", e => e.Id),
    ];

    /// <summary>It starts with a byte-order mark, without which Excel reads UTF-8 as a local code page.</summary>
    public static string Header { get; } = $"\uFEFF{string.Join(',', Columns.Select(column => column.Name))}\r\n";

    public static string Row(CameraEvent row) => string.Join(',', Columns.Select(column => Cell(column.Value(row)))) + "\r\n";

    private static string Cell(object? value) => value switch
    {
        string text => Quote(FormulaStart().Replace(text, "'")),
        DateTimeOffset time => time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private static string Quote(string text) =>
        text.Any(",;\"\t\r\n".Contains) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;

    // Also after a semicolon or a line break, where a spreadsheet that expects other separators starts a cell.
    [GeneratedRegex("""(?<=^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])""")]
    private static partial Regex FormulaStart();
}
