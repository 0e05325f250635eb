using System.Text;

namespace Pipeline.Storage.Names;

/// <summary>The names of cameras, classes, zones, lines and alerts, in the form that is searched.</summary>
internal static class StoredName
{
    private const int Longest = 200;

    /// <summary>Text as an index can hold it. PostgreSQL refuses NUL, half a surrogate pair and long keys.</summary>
    public static string? Key(string? text) => string.IsNullOrEmpty(text)
        ? null
        : Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text[..Math.Min(text.Length, Longest)])).Replace('\0', '\uFFFD');

    /// <summary>The same in any letter case. It takes both steps to join the two small sigmas, and ẞ with ß.</summary>
    public static string? Folded(string? text) => Key(text)?.ToUpperInvariant().ToLowerInvariant();

    /// <summary>An empty filter matches all.</summary>
    public static bool Matches(string? wanted, string? actual) => string.IsNullOrEmpty(wanted) || Key(wanted) == Key(actual);

    public static bool MatchesInAnyCase(string? wanted, string? actual) =>
        string.IsNullOrEmpty(wanted) || Folded(wanted) == Folded(actual);
}
