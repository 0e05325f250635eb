namespace Pipeline.Text;

internal static class Plural
{
    /// <summary>"1 video", "1,200 frames".</summary>
    public static string Count(int count, string noun) =>
        FormattableString.Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");
}
