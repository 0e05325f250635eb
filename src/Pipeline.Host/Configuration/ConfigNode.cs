namespace Pipeline.Host.Configuration;

/// <summary>A value, a list or a map in a config file. A list's children are named 0, 1, 2 and so on.</summary>
/// <param name="Value">Null for a key with no value; empty for a list or a map.</param>
internal sealed record ConfigNode(string? Value, IReadOnlyList<ConfigEntry> Children, bool IsList = false)
{
    /// <summary>Where its text starts, after any anchor and tag. Like every position, it counts the decoded characters.</summary>
    public int Start { get; init; }

    /// <summary>The position after its last character, which is before any comment.</summary>
    public int End { get; init; }

    /// <summary>Whether it is a list or a map in brackets.</summary>
    public bool IsFlow { get; init; }

    public string? Anchor { get; init; }

    /// <summary>A map's <c>&lt;&lt;</c> key, whose keys are among the children.</summary>
    public ConfigEntry? Merge { get; init; }

    /// <summary>The entries that stand in its own text, in their order there.</summary>
    public ConfigEntry[] WrittenEntries() =>
        [.. Children.Where(child => !child.IsInherited).Append(Merge).OfType<ConfigEntry>().OrderBy(entry => entry.Start)];

    public ConfigEntry? Child(string key) =>
        Children.FirstOrDefault(child => child.Key.Equals(key, StringComparison.OrdinalIgnoreCase));
}

/// <param name="Line">Where the key stands, from 1.</param>
internal sealed record ConfigEntry(string Key, long Line, ConfigNode Node)
{
    /// <summary>Where the key starts, or in a list the item.</summary>
    public int Start { get; init; }

    public int KeyEnd { get; init; }

    /// <summary>Where the value is written, if it is an alias. The node then stands at its anchor.</summary>
    public (int Start, int End)? Alias { get; init; }

    /// <summary>Whether a merge brought it here. Its positions are then those in the map that it comes from.</summary>
    public bool IsInherited { get; init; }

    public int ValueStart => Alias?.Start ?? Node.Start;

    public int End => Alias?.End ?? Node.End;
}

/// <summary>The text is not a well-formed config file.</summary>
internal sealed class ConfigSyntaxException(long line, string message) : Exception(message)
{
    public long Line => line;

    public static ConfigSyntaxException TooDeep(long line) => new(line, $"keys are nested more than {ConfigLimits.Depth} deep.");
}
