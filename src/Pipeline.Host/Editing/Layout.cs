using System.Text.RegularExpressions;
using Pipeline.Host.Configuration;

namespace Pipeline.Host.Editing;

/// <summary>Works out the least text to change to add, remove or replace an entry, in the style of its neighbors.</summary>
internal sealed partial class Layout(ConfigDocument document)
{
    private const string DefaultStep = "  ";

    private readonly string _text = document.Text;
    private readonly TextLines _lines = new(document.Text, document.IsJson);

    /// <summary>Whether a map's keys each have a line of their own.</summary>
    public bool IsSpreadOut(ConfigNode map) =>
        map.WrittenEntries() is [_, ..] entries && entries.All(entry => _lines.StartsLine(entry.Start));

    public bool HasComment(ConfigEntry entry) =>
        _text.AsSpan(entry.KeyEnd.._lines.LineEnd(entry.End)).ContainsAny('#', '/');

    /// <summary>Puts other text in place of a value. Its anchor and the comment after it stay.</summary>
    public static Splice Replace(ConfigEntry entry, string value) =>
        new(entry.ValueStart, entry.End, entry.ValueStart == entry.End ? $" {value}" : value);

    /// <summary>Exchanges the values of two keys of one map.</summary>
    public Splice[] SwapValues(ConfigEntry first, ConfigEntry second) =>
        Swap((AfterColon(first), first.End), (AfterColon(second), second.End));

    public Splice[] SwapKeys(ConfigEntry first, ConfigEntry second) =>
        Swap((first.Start, first.KeyEnd), (second.Start, second.KeyEnd));

    /// <summary>Turns the alias of a map into a map that merges it, so that keys can be set beside it.</summary>
    public Splice[] MergeAlias(ConfigEntry parent, ConfigEntry entry)
    {
        string merge = $"<<: {_text[entry.ValueStart..entry.End]}";
        if (parent.Node.IsFlow || _lines.StartsLine(entry.ValueStart))
        {
            return [Replace(entry, parent.Node.IsFlow ? $"{{ {merge} }}" : merge)];
        }

        return
        [
            new(_lines.SkipSpacesBack(entry.ValueStart), entry.End),
            _lines.InsertLineAfter(entry.End, IndentBelow(parent, entry) + merge),
        ];
    }

    /// <summary>Adds the first key to a map, or to a key that has no value yet.</summary>
    public Splice[] AddFirst(ConfigEntry parent, ConfigEntry map, string entry)
    {
        ConfigNode node = map.Node;
        if (!node.IsFlow)
        {
            return node.Start == node.End && !parent.Node.IsFlow
                ? [_lines.InsertLineAfter(node.End, IndentBelow(parent, map) + entry)]
                : [Replace(map, $"{{ {entry} }}")];
        }

        if (!_lines.IsBlank(node.Start + 1, node.End - 1))
        {
            return [Splice.Insert(node.Start + 1, $" {entry}")];
        }

        return document.IsJson && _lines.StartsLine(map.Start)
            ? [Replace(map, $"{{\n{IndentBelow(parent, map)}{entry}\n{_lines.IndentAt(map.Start)}}}")]
            : [Replace(map, $"{{ {entry} }}")];
    }

    /// <summary>Adds an entry to a map or a list that has one already.</summary>
    /// <param name="index">Its place among the written entries.</param>
    public Splice[] Insert(ConfigNode collection, int index, string entry)
    {
        ConfigEntry[] entries = collection.WrittenEntries();
        ConfigEntry neighbor = entries[Math.Max(0, index - 1)];
        int start = StartOf(collection, entries, Math.Max(0, index - 1));
        string indent = _lines.IndentAt(start);
        if (!collection.IsFlow)
        {
            string line = indent + (collection.IsList ? "- " : "") + entry;
            return index == 0
                ? [Splice.Insert(_lines.LineStart(start), $"{line}\n")]
                : [_lines.InsertLineAfter(_lines.EndOfComments(neighbor.End, indent), line)];
        }

        bool isSpreadOut = IsSpreadOut(collection);
        string separator = isSpreadOut ? $",\n{indent}" : ", ";
        if (index == 0)
        {
            return [Splice.Insert(start, entry + separator)];
        }

        int? comma = CommaAfter(neighbor);
        if (!isSpreadOut || !_lines.EndsLine(comma + 1 ?? neighbor.End))
        {
            return [Splice.Insert(neighbor.End, separator + entry)];
        }

        return comma is { } found
            ? [_lines.InsertLineAfter(found, $"{indent}{entry},")]
            : [Splice.Insert(neighbor.End, ","), _lines.InsertLineAfter(neighbor.End, indent + entry)];
    }

    /// <summary>Removes an entry. Comments within it and at the end of its own line go with it; those above it stay.</summary>
    public Splice[] Remove(ConfigEntry owner, ConfigEntry entry)
    {
        ConfigNode collection = owner.Node;
        ConfigEntry[] entries = collection.WrittenEntries();
        int index = Array.FindIndex(entries, candidate => ReferenceEquals(candidate, entry));
        if (collection.IsFlow)
        {
            return RemoveFromFlow(collection, entries, index);
        }

        Splice removal = _lines.RemoveLines(StartOf(collection, entries, index), entry.End);

        // A key with nothing below it would be null, and no longer a map.
        return entries.Length > 1 ? [removal] : [Splice.Insert(EndOfKeyAndAnchor(owner), " {}"), removal];
    }

    /// <summary>Removes a map's merge. Its comments stay, as they are about keys that do.</summary>
    public Splice[] RemoveMerge(ConfigEntry map) => [.. Remove(map, map.Node.Merge!).Select(removal =>
    {
        string removed = _text[removal.Start..removal.End];
        string indent = _lines.IndentAt(map.Node.Merge!.Start);
        string comments = string.Concat(Comment().Matches(removed).Select(comment => $"\n{indent}{comment.Value}"));
        string kept = comments.Length == 0 ? removal.Text
            : removed.EndsWith('\n') ? $"{comments[1..]}\n"
            : _lines.EndsLine(removal.End) ? comments
            : $"{comments}\n{indent}";
        return removal with { Text = kept };
    })];

    private Splice[] RemoveFromFlow(ConfigNode collection, ConfigEntry[] entries, int index)
    {
        ConfigEntry entry = entries[index];
        int? comma = CommaAfter(entry);
        bool isCommaAdjacent = comma is { } after && _lines.IsBlank(entry.End, after);
        int end = isCommaAdjacent ? comma!.Value + 1 : entry.End;
        if (entries.Length == 1 && _lines.IsBlank(collection.Start + 1, entry.Start) && _lines.IsBlank(end, collection.End - 1))
        {
            return [new(collection.Start + 1, collection.End - 1)];
        }

        // The last entry takes the comma before it along.
        int? otherComma = isCommaAdjacent ? null : comma ?? (index > 0 ? CommaAfter(entries[index - 1]) : null);
        bool endsLine = _lines.EndsLine(end);
        bool hasOwnLines = endsLine && _lines.StartsLine(entry.Start);
        if (!hasOwnLines && otherComma < entry.Start && _lines.IsBlank(otherComma.Value + 1, entry.Start))
        {
            return [new(otherComma.Value, end)];
        }

        Splice removal = hasOwnLines ? _lines.RemoveLines(entry.Start, end)
            : endsLine ? new Splice(_lines.SkipSpacesBack(entry.Start), end)
            : new Splice(entry.Start, _lines.SkipSpaces(end));
        return otherComma is { } at ? [removal, new(at, at + 1)] : [removal];
    }

    private Splice[] Swap((int Start, int End) first, (int Start, int End) second) =>
    [
        new(first.Start, first.End, _text[second.Start..second.End]),
        new(second.Start, second.End, _text[first.Start..first.End]),
    ];

    private int AfterColon(ConfigEntry entry) => _lines.NextToken(entry.KeyEnd) + 1;

    private int EndOfKeyAndAnchor(ConfigEntry entry)
    {
        int end = AfterColon(entry);
        for (int next; (next = _lines.NextToken(end)) < entry.ValueStart;)
        {
            end = _text.IndexOfAny([' ', '\t', '\n'], next);
        }

        return end;
    }

    private int? CommaAfter(ConfigEntry entry) => _lines.NextToken(entry.End) is var next && _text[next] == ',' ? next : null;

    // An item of a block list starts at its dash.
    private int StartOf(ConfigNode collection, ConfigEntry[] entries, int index) =>
        !collection.IsList || collection.IsFlow ? entries[index].Start
        : index == 0 ? collection.Start
        : _lines.NextToken(entries[index - 1].End);

    // One step further in, by as much as the entry is from its parent.
    private string IndentBelow(ConfigEntry parent, ConfigEntry entry)
    {
        string outer = _lines.IndentAt(parent.Start);
        string inner = _lines.IndentAt(entry.Start);
        return inner + (inner.Length > outer.Length ? inner[outer.Length..] : DefaultStep);
    }

    [GeneratedRegex(@"(?<=\s)#.*")]
    private static partial Regex Comment();
}
