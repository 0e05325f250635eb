namespace Pipeline.Engine.Batch;

/// <summary>Tells whether two spellings of a path lead to one place.</summary>
internal static class RealPath
{
    // What Linux allows, which also ends a loop of links.
    private const int MaxLinks = 40;

    /// <summary>The absolute path with every symbolic link followed. It need not exist.</summary>
    public static string Of(string path)
    {
        int links = 0;
        return Follow(Path.GetFullPath(path), ref links);
    }

    public static bool AreSame(string first, string second) =>
        Of(first).Equals(Of(second), OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    private static string Follow(string path, ref int links)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        parent = Follow(parent, ref links);
        path = Path.Combine(parent, Path.GetFileName(path));
        return new FileInfo(path).LinkTarget is { } target && ++links <= MaxLinks
            ? Follow(Path.GetFullPath(target, parent), ref links)
            : path;
    }
}
