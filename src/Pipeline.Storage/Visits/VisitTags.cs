using Pipeline.Storage.Names;

namespace Pipeline.Storage.Visits;

/// <summary>The searched words for what a visit can have several of.</summary>
internal static class VisitTags
{
    public static IEnumerable<string> Of(StoredVisit visit)
    {
        string?[] tags =
        [
            .. visit.Zones.Select(Zone),
            .. visit.Alerts.Select(Alert),
            .. visit.Lines.Select(crossing => Crossing(crossing.Line, null)),
            .. visit.Lines.Select(crossing => Crossing(null, crossing.Direction)),
            .. visit.Lines.Select(crossing => Crossing(crossing.Line, crossing.Direction)),
        ];
        return tags.OfType<string>().Distinct();
    }

    public static string? Zone(string? name) => string.IsNullOrEmpty(name) ? null : $"z:{StoredName.Key(name)}";

    public static string? Alert(string? name) => string.IsNullOrEmpty(name) ? null : $"a:{StoredName.Key(name)}";

    /// <summary>One tag for both, since the direction must be that of the same crossing.</summary>
    public static string? Crossing(string? line, string? direction) =>
        $"{line}{direction}".Length == 0 ? null : $"l:{StoredName.Key(direction)}:{StoredName.Key(line)}";
}
