using Pipeline.Host.Configuration;
using Pipeline.Web.Editing;

namespace Pipeline.Host.Editing;

/// <summary>
/// Compares a config before and after an edit, with aliases and merges resolved and variables as they are written.
/// </summary>
internal static class SideEffects
{
    /// <param name="intended">The keys that may differ, with all that is below them.</param>
    /// <exception cref="EditRefusedException">Another key differs.</exception>
    public static void Refuse(ConfigNode before, ConfigNode after, IReadOnlyList<string[]> intended)
    {
        if (FirstDifference([], before, after, intended) is not { } path)
        {
            return;
        }

        if (!UsesAnchor(before, path))
        {
            throw Refusals.UnusualLayout();
        }

        throw Refusals.Manual(
            $"This change would also change {string.Join('.', path.Take(4))}, which takes its settings from here through a "
                + "YAML anchor.",
            "Make the change in the file itself, or move what is shared to a top-level key that starts with x-.");
    }

    private static string[]? FirstDifference(
        string[] path, ConfigNode? before, ConfigNode? after, IReadOnlyList<string[]> intended)
    {
        string[][] below =
            [.. intended.Where(key => key.Take(path.Length).SequenceEqual(path, StringComparer.OrdinalIgnoreCase))];
        if ((path is [var top] && ConfigText.IsIgnored(top)) || below.Any(key => key.Length == path.Length))
        {
            return null;
        }

        // A map on the way to an intended key may come and go with it.
        if (below.Length == 0 && (before?.Value, before?.IsList) != (after?.Value, after?.IsList))
        {
            return path;
        }

        ILookup<string, ConfigNode> old = ChildrenOf(before);
        ILookup<string, ConfigNode> changed = ChildrenOf(after);
        return old.Concat(changed).Select(child => child.Key).Distinct(StringComparer.OrdinalIgnoreCase)
            .Select(key => FirstDifference([.. path, key], old[key].FirstOrDefault(), changed[key].FirstOrDefault(), below))
            .FirstOrDefault(difference => difference is not null);
    }

    private static ILookup<string, ConfigNode> ChildrenOf(ConfigNode? node) =>
        (node?.Children ?? []).ToLookup(child => child.Key, child => child.Node, StringComparer.OrdinalIgnoreCase);

    private static bool UsesAnchor(ConfigNode node, string[] path) => path.Length > 0
        && (node.Merge is not null
            || (node.Child(path[0]) is { } entry && (entry.Alias is not null || UsesAnchor(entry.Node, path[1..]))));
}
