using System.Text.RegularExpressions;
using Pipeline.Engine.Options;

namespace Pipeline.Host.Configuration;

/// <summary>Turns a config file's text and the environment into configuration keys.</summary>
internal sealed partial class ConfigText(IReadOnlyDictionary<string, string> environment)
{
    public const string EnvironmentPrefix = "CFLTRACK_";

    private readonly List<OptionProblem> _problems = [];
    private readonly List<OptionProblem> _warnings = [];
    private readonly HashSet<string> _fromEnvironment = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<(string Path, string Variable)> _overrides = [];

    public ConfigValues Values { get; } = new();

    public IReadOnlyList<OptionProblem> Problems => _problems;

    public IReadOnlyList<OptionProblem> Warnings => _warnings;

    /// <summary>Whether the value is the same for every process that reads this file.</summary>
    public bool IsLiteral(string path) => !_fromEnvironment.Contains(path);

    /// <summary>The name of an environment variable that overrides this key or one below it, or null.</summary>
    public string? OverrideOf(string path) =>
        _overrides.Find(known => $"{known.Path}:".StartsWith($"{path}:", StringComparison.OrdinalIgnoreCase)).Variable;

    /// <summary>Top-level x- keys only hold anchors, as in a compose file; $schema is for editors.</summary>
    public static bool IsIgnored(string topLevelKey) =>
        topLevelKey.StartsWith("x-", StringComparison.Ordinal) || topLevelKey == "$schema";

    /// <exception cref="ConfigSyntaxException">The text is not well-formed, or is beyond the limits.</exception>
    public void AddFile(string text, bool isJson)
    {
        ConfigNode root = string.IsNullOrWhiteSpace(text)
            ? new ConfigNode(null, [])
            : isJson ? JsonReader.Read(text) : YamlReader.Read(text);
        if (root.Children.Count == 0 || root.IsList)
        {
            throw new ConfigSyntaxException(
                1, $"{(root.Value is null ? "the file is empty" : "the file has no keys")}. It should start with \"cameras:\".");
        }

        Add(root.Children.Where(entry => !IsIgnored(entry.Key)), parent: null, depth: 0);
    }

    /// <summary>
    /// Applies variables such as <c>CFLTRACK_cameras__gate__tracker__name</c>. A nested key also works without
    /// the prefix, as .NET users expect of <c>Logging__LogLevel__Default</c>.
    /// </summary>
    public void AddEnvironment(IReadOnlyCollection<string> topLevelKeys)
    {
        foreach (var (name, value) in environment.OrderBy(v => HasPrefix(v.Key)).ThenBy(v => v.Key, StringComparer.Ordinal))
        {
            string[] keys = (HasPrefix(name) ? name[EnvironmentPrefix.Length..] : name).Split("__");
            bool isKnown = topLevelKeys.Contains(keys[0], StringComparer.OrdinalIgnoreCase), isNested = keys.Length > 1;
            if ((HasPrefix(name) ? isKnown || isNested : isKnown && isNested) && !keys.Contains(""))
            {
                Values.Set(ConfigurationPath.Combine(keys), value);
                _fromEnvironment.Add(ConfigurationPath.Combine(keys));
                _overrides.Add((ConfigurationPath.Combine(keys), name));
            }
        }
    }

    private static bool HasPrefix(string name) => name.StartsWith(EnvironmentPrefix, StringComparison.OrdinalIgnoreCase);

    private void Add(IEnumerable<ConfigEntry> entries, string? parent, int depth)
    {
        foreach (var (key, line, node) in entries)
        {
            string path = parent is null ? key : ConfigurationPath.Combine(parent, key);
            if (key.Contains(':', StringComparison.Ordinal))
            {
                // Not repeated, as it is often "password:value" without the space.
                throw new ConfigSyntaxException(
                    line, "a key or name cannot contain a colon. If a value follows it, put a space after the colon.");
            }

            if (string.IsNullOrWhiteSpace(key) || key.Length > ConfigLimits.NameLength || key.Any(char.IsControl))
            {
                throw new ConfigSyntaxException(
                    line, $"a key or name must have 1 to {ConfigLimits.NameLength} characters, all printable.");
            }

            if (Values.Contains(path))
            {
                throw new ConfigSyntaxException(
                    line, $"\"{key}\" is already set on line {Values.LineOf(path)}. Keys and names ignore letter case.");
            }

            if (Values.Count > ConfigLimits.Values)
            {
                throw new ConfigSyntaxException(line, $"the file has more than {ConfigLimits.Values} values.");
            }

            if (depth > ConfigLimits.Depth)
            {
                throw ConfigSyntaxException.TooDeep(line);
            }

            WarnOfMistypedVariable(path, node.Value ?? "");
            Values.Set(path, node.Value is null ? null : Expand(path, node.Value), line, node.IsList);
            Add(node.Children, path, depth + 1);
        }
    }

    // A name is repeated only if there is such a variable. Otherwise it may be part of a password.
    private void WarnOfMistypedVariable(string path, string value)
    {
        foreach (Match match in MistypedVariable().Matches(value))
        {
            string name = match.Groups["name"].Value;
            bool isSet = environment.ContainsKey(name);
            bool hasBraces = match.Value.StartsWith('{');
            bool isInUrl = value.Contains("://", StringComparison.Ordinal);
            if (isSet || (hasBraces && (isInUrl || !name.Any(char.IsLower))))
            {
                string shown = isSet ? name : "NAME";
                string written = hasBraces ? $"{{{shown}}}" : $"${shown}";
                string escape = isInUrl ? $" For the text itself, write {match.Value[0]} as %{(int)match.Value[0]:X2}." : "";
                _warnings.Add(
                    new(path, $"{written} is taken as it stands. For an environment variable, write ${{{shown}}}.{escape}"));
                return;
            }
        }
    }

    /// <summary>Done after parsing, so that a variable's text is only ever a value, whatever characters it holds.</summary>
    public string Expand(string path, string value) => Variable().Replace(value, match =>
    {
        if (!match.Groups["name"].Success)
        {
            return "${";
        }

        string name = match.Groups["name"].Value;
        string? found = environment.GetValueOrDefault(name);
        if (!string.IsNullOrEmpty(found))
        {
            _fromEnvironment.Add(path);
        }

        if (match.Groups["fallback"].Success && string.IsNullOrEmpty(found))
        {
            return match.Groups["fallback"].Value;
        }

        if (found is null)
        {
            _problems.Add(
                new OptionProblem(path, $"the environment variable {name} is not set. For the text itself, write $${{."));
        }

        return found ?? "";
    });

    [GeneratedRegex(@"\$\$\{|\$\{(?<name>[A-Za-z_][A-Za-z0-9_]{0,200})(:-(?<fallback>[^}$]{0,2000}))?\}")]
    private static partial Regex Variable();

    [GeneratedRegex(@"(?<!\$)(\{(?<name>[A-Za-z_][A-Za-z0-9_]{0,200})\}|\$(?<name>[A-Za-z_][A-Za-z0-9_]{1,200}))")]
    private static partial Regex MistypedVariable();
}
