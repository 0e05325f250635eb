using System.Globalization;
using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Pipeline.Host.Configuration;

/// <summary>
/// Builds the tree of a YAML file from YamlDotNet's events. The ready-made configuration provider has no
/// line numbers, no merge keys, and no bound on nesting or on what aliases expand to.
/// </summary>
internal sealed partial class YamlReader
{
    private const string MergeKey = "<<";

    private readonly string _text;
    private readonly Parser _parser;
    private readonly Dictionary<AnchorName, ConfigNode> _anchors = [];
    private int _inheritedKeys;

    private YamlReader(string text)
    {
        _text = text;
        _parser = new Parser(new StringReader(text));
    }

    public static ConfigNode Read(string text)
    {
        RefuseTabsAndDeepBrackets(text);
        var reader = new YamlReader(text);
        try
        {
            return reader.ReadOnlyDocument();
        }
        catch (YamlException e)
        {
            throw new ConfigSyntaxException(e.Start.Line,
                $"this is not valid YAML. {e.Message} Check the indentation, and quote values with special characters.");
        }
        catch (Exception e) when (e is InvalidOperationException or ArgumentException)
        {
            throw new ConfigSyntaxException(
                reader._parser.Current?.End.Line ?? 1, "this is not valid YAML. Check for an unclosed bracket or quote.");
        }
    }

    // The scanner looks ahead through open brackets in quadratic time, before the depth check below can see them.
    private static void RefuseTabsAndDeepBrackets(string text)
    {
        const int MostOpenBrackets = 1000;
        int number = 0, open = 0;
        foreach (ReadOnlySpan<char> line in text.AsSpan().EnumerateLines())
        {
            number++;
            ReadOnlySpan<char> content = line.TrimStart(" \t");
            if (content is [] or ['#', ..])
            {
                continue;
            }

            if (open <= 0 && line[..^content.Length].Contains('\t'))
            {
                throw new ConfigSyntaxException(number, "this line is indented with a tab. YAML needs spaces.");
            }

            foreach (char c in content)
            {
                open = Math.Max(0, open + (c is '[' or '{' ? 1 : c is ']' or '}' ? -1 : 0));
                if (open > MostOpenBrackets)
                {
                    throw ConfigSyntaxException.TooDeep(number);
                }
            }
        }
    }

    private ConfigNode ReadOnlyDocument()
    {
        var root = new ConfigNode(null, []);
        _parser.Consume<StreamStart>();
        while (_parser.TryConsume<DocumentStart>(out var start))
        {
            ConfigNode document = ReadNode(0);
            if (document.Value is not null)
            {
                root = root.Value is null ? document
                    : throw new ConfigSyntaxException(start.Start.Line, "a second document starts here. Remove the --- line.");
            }

            _parser.Consume<DocumentEnd>();
        }

        return root;
    }

    /// <param name="key">Null for an item of a list.</param>
    private ConfigEntry ReadEntry(string name, Scalar? key, int depth)
    {
        _parser.Accept<AnchorAlias>(out var alias);
        Mark start = (key ?? _parser.Current!).Start;
        return new ConfigEntry(name, start.Line, ReadNode(depth + 1, key))
        {
            Start = (int)start.Index,
            KeyEnd = (int)(key?.End ?? start).Index,
            Alias = alias is null ? null : ((int)alias.Start.Index, (int)alias.End.Index),
        };
    }

    private ConfigNode ReadNode(int depth, Scalar? key = null)
    {
        if (_parser.TryConsume<AnchorAlias>(out var alias))
        {
            // The alias is not repeated: it may be a password that starts with a star.
            return _anchors.GetValueOrDefault(alias.Value)
                ?? throw new ConfigSyntaxException(alias.Start.Line,
                    "a value that starts with * refers to an anchor, and there is none of that name. Put it in quotes.");
        }

        NodeEvent start = _parser.Consume<NodeEvent>();
        if (depth > ConfigLimits.Depth)
        {
            throw ConfigSyntaxException.TooDeep(start.Start.Line);
        }

        if (!start.Tag.IsEmpty && !start.Tag.Value.StartsWith("tag:yaml.org,", StringComparison.Ordinal))
        {
            throw new ConfigSyntaxException(
                start.Start.Line, "a value that starts with ! is a YAML tag, and none are supported. Put it in quotes.");
        }

        ConfigNode node = start switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" or "Null" or "NULL" } => new ConfigNode(null, []),
            Scalar scalar => new ConfigNode(scalar.Value, []),
            SequenceStart => ReadList(depth),
            _ => ReadMap(depth),
        };
        node = Locate(node, start, key);
        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor] = node;
        }

        return node;
    }

    // The parser's marks include anchors, and the end of a block is marked at whatever comes next.
    private ConfigNode Locate(ConfigNode node, NodeEvent first, Scalar? key)
    {
        int marked = (int)first.Start.Index;
        bool isFlow = first is SequenceStart { Style: SequenceStyle.Flow } or MappingStart { Style: MappingStyle.Flow };
        int start = first.Anchor.IsEmpty && first.Tag.IsEmpty ? marked : After(AnchorAndTag(), marked);
        int end;
        if (first is Scalar { Style: ScalarStyle.Plain, Value: "" })
        {
            start = end = key is null ? marked : After(ColonOfEmptyValue(), (int)key.End.Index);
        }
        else if (first is Scalar)
        {
            end = _text.AsSpan(0, Math.Min((int)first.End.Index, _text.Length)).TrimEnd(" \n").Length;
        }
        else
        {
            end = isFlow ? node.End : node.WrittenEntries().LastOrDefault()?.End ?? start;
        }

        return node with { Start = start, End = end, IsFlow = isFlow, Anchor = first.Anchor.IsEmpty ? null : first.Anchor.Value };
    }

    private int After(Regex skipped, int position) => position + skipped.Match(_text, Math.Min(position, _text.Length)).Length;

    private ConfigNode ReadList(int depth)
    {
        List<ConfigEntry> items = [];
        SequenceEnd? end;
        while (!_parser.TryConsume<SequenceEnd>(out end))
        {
            items.Add(ReadEntry(items.Count.ToString(CultureInfo.InvariantCulture), key: null, depth));
        }

        return new ConfigNode("", items, IsList: true) { End = (int)end.Start.Index + 1 };
    }

    private ConfigNode ReadMap(int depth)
    {
        List<ConfigEntry> entries = [];
        ConfigEntry? merge = null;
        MappingEnd? end;
        while (!_parser.TryConsume<MappingEnd>(out end))
        {
            if (!_parser.TryConsume<Scalar>(out var key))
            {
                throw new ConfigSyntaxException(
                    _parser.Current!.Start.Line, "expected a key. Put a value that starts with { or [ in quotes.");
            }

            ConfigEntry entry = ReadEntry(key.Value, key, depth);
            if (key is { Value: MergeKey, Style: ScalarStyle.Plain })
            {
                merge = merge is null
                    ? entry
                    : throw new ConfigSyntaxException(entry.Line, "<< stands twice. Write <<: [*first, *second].");
            }
            else
            {
                entries.Add(entry);
            }
        }

        return new ConfigNode("", merge is null ? entries : [.. entries, .. Inherited(merge, entries)])
        {
            Merge = merge,
            End = (int)end.Start.Index + 1,
        };
    }

    private IEnumerable<ConfigEntry> Inherited(ConfigEntry merge, List<ConfigEntry> own)
    {
        var taken = own.Select(e => e.Key).ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (ConfigNode map in merge.Node.IsList ? merge.Node.Children.Select(c => c.Node) : [merge.Node])
        {
            _inheritedKeys += map.Children.Count;
            if (map.Value != "" || map.IsList || _inheritedKeys > ConfigLimits.Values)
            {
                throw new ConfigSyntaxException(
                    merge.Line, $"<< takes the alias of a map, and all merges together at most {ConfigLimits.Values} keys.");
            }

            foreach (ConfigEntry entry in map.Children.Where(e => taken.Add(e.Key)))
            {
                yield return entry with { IsInherited = true };
            }
        }
    }

    [GeneratedRegex(@"\G(?>[&!][^\s\[\]{},]*(?>\s|#.*)*){0,2}")]
    private static partial Regex AnchorAndTag();

    [GeneratedRegex(@"\G[ \t]*:(?>[ \t]+[&!][^\s\[\]{},]*){0,2}")]
    private static partial Regex ColonOfEmptyValue();
}
