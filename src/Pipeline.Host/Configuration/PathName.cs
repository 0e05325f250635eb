namespace Pipeline.Host.Configuration;

/// <summary>Names that become part of a route, as in /api/v1/cameras/NAME.</summary>
internal static class PathName
{
    public const string Rule = "name cannot be dots alone, or contain \\ or %.";

    // A browser folds these away, and a server decodes an escaped slash ambiguously.
    public static bool IsUsable(string name) => name is not ("." or "..") && !name.AsSpan().ContainsAny('\\', '%');
}
