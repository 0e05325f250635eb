using System.Globalization;
using System.Text.RegularExpressions;
using Pipeline.Host.Configuration;

namespace Pipeline.Host.Editing;

/// <summary>Writes keys and values on one line, quoted so that no text can be read as anything but itself.</summary>
internal sealed partial class ValueWriter(bool isJson)
{
    public static ConfigNode Scalar(string value) => new(value, []);

    // Adding zero turns -0 into 0.
    public static ConfigNode Point(double[] point) =>
        List(point.Select(share => Scalar((share + 0.0).ToString(CultureInfo.InvariantCulture))));

    public static ConfigNode List(IEnumerable<ConfigNode> items) =>
        new("", [.. items.Select((item, i) => new ConfigEntry(i.ToString(CultureInfo.InvariantCulture), 0, item))], IsList: true);

    public static ConfigNode Map(IEnumerable<(string Key, ConfigNode Value)> entries) =>
        new("", [.. entries.Select(entry => new ConfigEntry(entry.Key, 0, entry.Value))]);

    public string Key(string key) => !isJson && PlainWord().IsMatch(key) ? key : Quote(key);

    /// <param name="aliasOf">An alias that can stand for a node, or null to write it out.</param>
    public string Value(ConfigNode node, Func<ConfigNode, string?> aliasOf) => aliasOf(node) ?? node switch
    {
        { IsList: true } => $"[{string.Join(", ", node.Children.Select(item => Value(item.Node, aliasOf)))}]",
        { Children.Count: > 0 } =>
            $"{{ {string.Join(", ", node.Children.Select(entry => $"{Key(entry.Key)}: {Value(entry.Node, aliasOf)}"))} }}",
        { IsFlow: true } => "{}",
        { Value: null } => "null",
        _ => NumberOrBoolean().IsMatch(node.Value) ? node.Value : Key(node.Value),
    };

    // These escapes mean the same in YAML and JSON.
    private static string Quote(string text) => $"\"{NeedsEscape().Replace(text, Escape)}\"";

    private static string Escape(Match match) =>
        match.Value is "\"" or "\\" ? $"\\{match.Value}" : $"\\u{(int)match.Value[0]:X4}";

    // Other YAML tools read these words as null or as booleans.
    [GeneratedRegex(@"^(?!(?i:null|true|false|yes|no|on|off|y|n)\z)\p{L}[\p{L}0-9_-]*\z")]
    private static partial Regex PlainWord();

    [GeneratedRegex(@"^(true|false|-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?)\z")]
    private static partial Regex NumberOrBoolean();

    [GeneratedRegex("""["\\\p{Cc}\p{Cf}\p{Zl}\p{Zp}\uFFFE\uFFFF]""")]
    private static partial Regex NeedsEscape();
}
