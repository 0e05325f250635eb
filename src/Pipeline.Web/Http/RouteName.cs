namespace Pipeline.Web.Http;

/// <summary>A camera's or an alert's name as a part of a route.</summary>
internal static class RouteName
{
    // The server decodes all but the slash. No name holds a percent sign, so this cannot be mistaken.
    public static string Decode(string part) => part.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);
}
