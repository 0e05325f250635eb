using Pipeline.Host.Configuration;

namespace Pipeline.Host.Editing;

/// <summary>
/// Changes a config by the paths of its keys. What a path reaches through an alias or a merge is never changed where it is
/// defined: the path gets a value of its own.
/// </summary>
internal sealed class TreeEditor(ConfigDocument document)
{
    // "cameras" and the camera's name. Copying these would copy sources and passwords.
    private const int CameraDepth = 2;

    private readonly ValueWriter _writer = new(document.IsJson);

    public ConfigDocument Document { get; private set; } = document;

    public Layout Layout => new(Document);

    /// <summary>The entry at a path, inherited or not, in the text as it now is.</summary>
    public ConfigEntry? Find(string[] path) =>
        path.Aggregate((ConfigEntry?)new ConfigEntry("", 1, Document.Root), (entry, key) => entry?.Node.Child(key));

    /// <summary>Adds a key that is not written in its map yet.</summary>
    /// <param name="spreadOut">Whether a map's keys get a line each, where the text around allows that.</param>
    public void Add(string[] path, ConfigNode value, bool spreadOut = false)
    {
        string[] mapPath = path[..^1];
        ConfigEntry map = OwnMap(mapPath);
        bool isBlock = map.Node.WrittenEntries().Length > 0
            ? !map.Node.IsFlow
            : map.ValueStart == map.End && !Find(mapPath[..^1])!.Node.IsFlow;
        bool byKey = spreadOut && value is { IsList: false, Children.Count: > 0 } && AliasOf(value) is null
            && (isBlock || Document.IsJson);
        string written = _writer.Key(path[^1]) + (!byKey ? $": {Write(value)}" : isBlock ? ":" : ": {}");
        Apply(map.Node.WrittenEntries() is { Length: > 0 and var count }
            ? Layout.Insert(map.Node, count, written)
            : Layout.AddFirst(Find(mapPath[..^1])!, map, written));
        foreach (ConfigEntry child in byKey ? value.Children : [])
        {
            Add([.. path, child.Key], child.Node);
        }
    }

    public void Remove(string[] path)
    {
        string[] mapPath = path[..^1];
        ConfigEntry map = OwnMap(mapPath);
        if (IsMerged(map.Node, path[^1]))
        {
            // YAML cannot take a key out of a merge, so the other keys are written in its place.
            ConfigEntry removed = Find(path)!;
            foreach (ConfigEntry kept in map.Node.Children.Where(e => e.IsInherited && !ReferenceEquals(e, removed)))
            {
                Add([.. mapPath, kept.Key], kept.Node);
            }

            Apply(Layout.RemoveMerge(Find(mapPath)!));
        }

        if (Find(path) is { } entry)
        {
            Apply(Layout.Remove(Find(mapPath)!, entry));
        }
    }

    /// <summary>Removes an empty map, unless it has an anchor or a comment, or hides an inherited one.</summary>
    public void RemoveIfEmpty(string[] path)
    {
        if (Find(path) is { Node: { Children: [], Anchor: null } } entry
            && !Layout.HasComment(entry) && !IsMerged(Find(path[..^1])!.Node, path[^1]))
        {
            Remove(path);
        }
    }

    /// <summary>Exchanges the values of two keys of one map.</summary>
    public void Swap(string[] first, string[] second)
    {
        Own(first);
        Own(second);
        try
        {
            Document = Document.With(Layout.SwapValues(Find(first)!, Find(second)!));
        }
        catch (ConfigSyntaxException)
        {
            // An alias would come before its anchor, so the values stay where they are.
            Apply(Layout.SwapKeys(Find(first)!, Find(second)!));
        }
    }

    /// <summary>Makes sure that a key is written in its own map. Its value can still be an alias.</summary>
    public ConfigEntry Own(string[] path)
    {
        OwnMap(path[..^1]);
        if (Find(path) is { IsInherited: true } inherited)
        {
            if (path.Length <= CameraDepth && AliasOf(inherited.Node) is null)
            {
                throw Refusals.Manual("This camera comes into \"cameras\" through a merge, so it has no keys of its own there.");
            }

            Add([.. path[..^1], inherited.Key], inherited.Node, spreadOut: path.Length == CameraDepth + 1);
        }

        return Find(path)!;
    }

    public string Write(ConfigNode value) => _writer.Value(value, AliasOf);

    public void Apply(IReadOnlyCollection<Splice> splices)
    {
        if (splices.Count == 0)
        {
            return;
        }

        if (WrittenBelow(Document.Root).Any(entry => entry.Alias is not null && !IsRemoved(entry.ValueStart, entry.End)
            && IsRemoved(entry.Node.Start - 1, entry.Node.End)))
        {
            throw Refusals.Manual("This change would remove a YAML anchor that another part of the config file uses.");
        }

        try
        {
            Document = Document.With(splices);
        }
        catch (ConfigSyntaxException)
        {
            throw Refusals.UnusualLayout();
        }

        bool IsRemoved(int start, int end) => splices.Any(splice => splice.Start <= start && end <= splice.End);
    }

    private static bool IsMerged(ConfigNode map, string key) => map.Merge?.Node is { } merged
        && (merged.IsList ? merged.Children.Select(item => item.Node) : [merged]).Any(source => source.Child(key) is not null);

    // Aliases are not followed, so this is as long as the text, whatever they expand to.
    private static IEnumerable<ConfigEntry> WrittenBelow(ConfigNode node) =>
        node.WrittenEntries().SelectMany(entry => entry.Alias is null ? WrittenBelow(entry.Node).Prepend(entry) : [entry]);

    private ConfigEntry OwnMap(string[] path)
    {
        if (path.Length > 0 && Own(path) is { Alias: not null } entry)
        {
            Apply(entry.Node.Children.Count == 0 ? [Layout.Replace(entry, "{}")] : Layout.MergeAlias(Find(path[..^1])!, entry));
        }

        return Find(path)!;
    }

    // A name that is given twice means another node further down.
    private string? AliasOf(ConfigNode node) =>
        node.Anchor is { } name && WrittenBelow(Document.Root).Count(e => e.Alias is null && e.Node.Anchor == name) == 1
            ? $"*{name}"
            : null;
}
