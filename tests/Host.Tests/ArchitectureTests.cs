using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Host.Tests;

/// <summary>Keeps the references one-way, as docs/development.md shows them.</summary>
public sealed partial class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> MayReference = new()
    {
        ["Abstractions"] = [],
        ["Numerics"] = ["Abstractions"],
        ["Text"] = ["Abstractions"],
        ["Engine"] = ["Abstractions", "Numerics", "Text"],
        ["Evaluation"] = ["Engine"],
        ["Storage"] = ["Engine"],
        ["Web"] = ["Storage"],
        ["Cluster"] = ["Web"],
        ["Host"] = ["Cluster", "Evaluation"],
    };

    public static TheoryData<string> Projects =>
        [.. Directory.GetDirectories(Source).Select(folder => Path.GetFileName(folder)["Pipeline.".Length..])];

    private static string Source => Path.Combine(Checkout.Root, "src");

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_references_only_those_below_it(string project) =>
        Assert.Empty(ReferencesOf(Path.Combine(Source, $"Pipeline.{project}")).Except(MayReference[project]));

    [Fact]
    public void Plugins_reference_nothing_of_the_worker() =>
        Assert.Empty(Directory.GetDirectories(Path.Combine(Checkout.Root, "plugins")).SelectMany(ReferencesOf)
            .Intersect(MayReference.Keys).Except(["Abstractions", "Numerics", "Text"]));

    [Fact]
    public void Only_eval_and_experiment_use_the_evaluation_project() =>
        Assert.DoesNotContain(
            SourceFile.ReadAll(Path.Combine(Source, "Pipeline.Host"))
                .Where(file => file.Usings.Any(name => name.StartsWith("Pipeline.Evaluation", StringComparison.Ordinal)))
                .Select(file => file.Name),
            name => !name.StartsWith("Eval", StringComparison.Ordinal) && name != "ExperimentCommand");

    // The two published libraries keep all their types in one or two namespaces, whatever the folder.
    [Theory]
    [MemberData(nameof(Projects))]
    public void The_folders_of_a_project_form_no_cycle(string project)
    {
        SourceFile[] files = SourceFile.ReadAll(Path.Combine(Source, $"Pipeline.{project}"));
        var edges = (
            from user in files
            from used in files
            where user.Folder != used.Folder && user.Uses(used)
            select (From: user.Folder, To: used.Folder, Why: $"{user.Name} uses {used.Name}")).ToList();

        // Peels off the folders that no cycle can pass through.
        while (edges.RemoveAll(edge => !edges.Exists(e => e.From == edge.To) || !edges.Exists(e => e.To == edge.From)) > 0)
        {
        }

        Assert.True(edges.Count == 0, string.Join('\n', edges.Select(edge => $"{edge.From} -> {edge.To}: {edge.Why}")));
    }

    private static IEnumerable<string> ReferencesOf(string folder) =>
        from project in Directory.GetFiles(folder, "*.csproj")
        from reference in XDocument.Load(project).Descendants("ProjectReference")
        select Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value).Replace("Pipeline.", "");

    [GeneratedRegex("""//.*|"(?:[^"\\\n{]|\\.)*["]""")]
    private static partial Regex CommentOrText();

    /// <param name="Folder">The project's top-level folder that holds it, or the project's own.</param>
    private sealed record SourceFile(
        string Name, string Folder, string Namespace, string[] Usings, string[] Types, HashSet<string> Words)
    {
        public static SourceFile[] ReadAll(string project) =>
        [
            .. from path in Directory.GetFiles(project, "*.cs", SearchOption.AllDirectories)
               let code = CommentOrText().Replace(File.ReadAllText(path), "")
               select new SourceFile(
                   Path.GetFileNameWithoutExtension(path),
                   Path.GetRelativePath(project, Path.GetDirectoryName(path)!).Split(Path.DirectorySeparatorChar)[0],
                   Find(code, @"^namespace ([\w.]+);").FirstOrDefault(""),
                   Find(code, @"^using ([\w.]+);"),
                   Find(code, @"^(?:internal|public)[\w ]*? (?:class|struct|interface|enum|record(?: struct)?) (\w+)"),
                   [.. Find(code, @"(?<![\w.])([A-Z]\w+)")]),
        ];

        public bool Uses(SourceFile other) =>
            (Usings.Contains(other.Namespace) || Namespace.StartsWith($"{other.Namespace}.", StringComparison.Ordinal))
            && Words.Overlaps(other.Types);

        private static string[] Find(string code, string pattern) =>
            [.. Regex.Matches(code, pattern, RegexOptions.Multiline).Select(match => match.Groups[1].Value)];
    }
}
