using System.Text.RegularExpressions;

namespace Host.Tests.Deploy;

public sealed partial class ManualTests
{
    [Fact]
    public void Every_relative_link_and_anchor_resolves()
    {
        string[] pages =
            [InCheckout("README.md"), .. Directory.GetFiles(InCheckout("docs"), "*.md", SearchOption.AllDirectories)];
        var links = pages.SelectMany(page => Link().Matches(Prose(page)).Select(link => (page, target: link.Groups[1].Value)))
            .ToList();

        Assert.Contains(links, link => link.target.Contains('#', StringComparison.Ordinal));
        Assert.Empty(links.Where(link => !Resolves(link.page, link.target))
            .Select(link => $"{Path.GetRelativePath(Checkout.Root, link.page)}: {link.target}").ToList());
    }

    [Theory]
    [InlineData("docs/guide/monitoring.md")]
    [InlineData("docs/guide/troubleshooting.md")]
    public void The_page_names_every_alert_and_no_other(string page) =>
        Assert.Equal(Alerts("deploy/prometheus/alerts.yml"), Alerts(page));

    private static string[] Alerts(string file)
    {
        string[] names =
            [.. AlertName().Matches(File.ReadAllText(InCheckout(file))).Select(name => name.Value).Distinct().Order()];
        Assert.NotEmpty(names);
        return names;
    }

    private static bool Resolves(string page, string target)
    {
        string[] parts = target.Split('#', 2);
        string path = parts[0].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, parts[0]);
        return parts is [_, string anchor] ? File.Exists(path) && Anchors(path).Contains(anchor) : Path.Exists(path);
    }

    // As GitHub makes them: without punctuation, in lower case, and with a hyphen for each space.
    private static IEnumerable<string> Anchors(string page) =>
        Heading().Matches(Prose(page))
            .Select(heading => Punctuation().Replace(heading.Groups[1].Value, "").ToLowerInvariant().Replace(' ', '-'));

    private static string Prose(string page) => CodeBlock().Replace(File.ReadAllText(page), "");

    private static string InCheckout(string path) => Path.Combine(Checkout.Root, path);

    [GeneratedRegex(@"\]\((?![a-z]+:)([^)\s]+)\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"^#+ (.+)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();

    [GeneratedRegex("```.*?```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();

    [GeneratedRegex(@"\bCfltrack[A-Z]\w+")]
    private static partial Regex AlertName();
}
