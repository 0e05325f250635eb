using System.Globalization;

namespace Host.Tests.Editing;

/// <summary>
/// Writes maps (ordered dictionaries), lists (arrays), numbers and text in a random mix of the styles that people use.
/// </summary>
internal sealed class StyledText(Random random, bool isJson)
{
    private readonly string _step = isJson && random.Next(3) == 0 ? "\t" : new string(' ', random.Next(1, 5));

    /// <summary>Each comment, with the path of the value that it is in or after.</summary>
    public List<(string Text, string Path)> Comments { get; } = [];

    public string Write(OrderedDictionary<string, object> root) =>
        isJson ? Flow(root, "", "", isSpreadOut: random.Next(4) > 0) : Block(root, "", "").TrimStart('\n');

    private static (string? Key, object Value)[] Entries(object collection) => collection is OrderedDictionary<string, object> map
        ? [.. map.Select(entry => ((string?)entry.Key, entry.Value))]
        : [.. ((Array)collection).Cast<object>().Select(item => ((string?)null, item))];

    private string Block(object collection, string indent, string path) => string.Concat(Entries(collection).Select(entry =>
    {
        string inner = $"{path}/{entry.Key}";
        string above = random.Next(8) == 0 ? $"\n{indent}{Comment(path)}" : random.Next(12) == 0 ? "\n" : "";
        string start = $"{above}\n{indent}{(entry.Key is null ? "-" : $"{Key(entry.Key)}:")}";
        object value = entry.Value;
        if (value is Anchored anchored)
        {
            start += $" &{anchored.Name}";
            value = anchored.Value;
        }

        if (value is string or double or Alias || Entries(value).Length == 0 || random.Next(path.Count('/') + 3) > 2)
        {
            string gap = random.Next(10) == 0 ? $"\n{indent}{_step}" : " ";
            return $"{start}{gap}{Flow(value, indent + _step, inner, random.Next(3) == 0)}{Aside(inner)}";
        }

        bool isIndentless = value is Array && entry.Key is not null && random.Next(2) == 0;
        return start + Aside(inner) + Block(value, isIndentless ? indent : indent + _step, inner);
    }));

    private string Flow(object value, string indent, string path, bool isSpreadOut)
    {
        switch (value)
        {
            case Alias alias:
                return $"*{alias.Name} ";
            case Anchored anchored:
                return $"&{anchored.Name} {Flow(anchored.Value, indent, path, isSpreadOut)}";
            case double number:
                return number.ToString(random.Next(4) == 0 ? "0.000" : "R", CultureInfo.InvariantCulture);
            case string text:
                return Quote(text);
        }

        var entries = Entries(value);
        string space = random.Next(2) == 0 ? " " : "";
        string written = value is Array ? "[" : "{";
        foreach (var (i, (key, item)) in entries.Index())
        {
            bool isLast = i == entries.Length - 1;
            written += isSpreadOut ? $"\n{indent}{_step}" : i > 0 ? " " : space;
            written += key is null ? "" : $"{Key(key)}: ";
            written += Flow(item, indent + _step, $"{path}/{key}", isSpreadOut && random.Next(3) > 0);
            written += !isLast || random.Next(5) == 0 ? "," : "";
            written += isSpreadOut ? Aside($"{path}/{key}") : "";
        }

        return written + (isSpreadOut ? $"\n{indent}" : space) + (value is Array ? "]" : "}");
    }

    private string Key(string key) => key == "<<" ? key : Quote(key);

    private string Quote(string text) =>
        !isJson && text.All(c => char.IsLetterOrDigit(c) || c == '-') && random.Next(4) > 0 ? text
        : !isJson && random.Next(2) == 0 ? $"'{text}'"
        : $"\"{text}\"";

    private string Aside(string path) => random.Next(5) == 0 ? $"  {Comment(path)}" : "";

    private string Comment(string path)
    {
        string words = $"note {Comments.Count}: ä, 🎥 'zones' {{}} [x] *y";
        Comments.Add((!isJson ? $"# {words}" : random.Next(2) == 0 ? $"// {words}" : $"/* {words} */", path));
        return Comments[^1].Text;
    }

    public sealed record Anchored(string Name, object Value);

    public sealed record Alias(string Name);
}
