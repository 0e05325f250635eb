using System.Globalization;
using System.Text.RegularExpressions;
using Pipeline.Abstractions;
using Pipeline.Text;

namespace Detectors.Onnx.Classes;

/// <summary>Reads class names as people keep them: one a line, with or without numbers, or all on one line.</summary>
internal static partial class ClassListFile
{
    public const int LongestName = 100;
    private const int MaxBytes = 1 << 20;

    /// <param name="classCount">Null when the model does not show it. Every row is then a class.</param>
    public static string[] Read(string path, int? classCount)
    {
        List<Row> rows = [.. TextFile.Read(path, MaxBytes).Split('\n').Select(Split).Where(row => row.Cells.Length > 0)];
        int count = classCount ?? Math.Max(1, rows.Count);
        if (rows is [var only] && only.Cells.Length == count)
        {
            rows = [.. only.Cells.Select(cell => new Row(only.Line, [cell]))];
        }

        int headings = CountHeadings(rows, Math.Max(0, rows.Count - count));
        rows = headings == 0 ? rows : PickColumns(path, rows[headings - 1], rows[headings..]);
        if (rows.Count != count)
        {
            string hint = rows.Count == count + 1 ? $" If line {rows[0].Line} is a title, start it with #." : "";
            throw new InputException(
                $"{path}: {rows.Count} class names, but the model has {count} classes. Give one name a line.{hint}");
        }

        return IsNumbered(rows) ? InOrder(path, rows) : [.. rows.Select(row => Name(path, row, row.Cells))];
    }

    /// <summary>
    /// A model may well have a class called "label", so only rows beyond the number of classes can be headings.
    /// </summary>
    private static int CountHeadings(List<Row> rows, int surplus) => IsNumbered(rows[surplus..])
        ? rows.Take(surplus).TakeWhile(row => Numbered(row) is null).Count()
        : rows[..surplus].FindLastIndex(row => row.Cells.Any(Heading().IsMatch)) + 1;

    /// <summary>Reduces a table to the columns that its heading calls the number and the name.</summary>
    private static List<Row> PickColumns(string path, Row heading, List<Row> rows)
    {
        int name = Array.FindLastIndex(heading.Columns, Heading().IsMatch);
        int number = Array.FindIndex(heading.Columns, title => NumberHeading().IsMatch(title));
        if (name < 0 || heading.Cells.Length < 2)
        {
            return rows;
        }

        // Under a heading of another name, a number is known by standing first.
        number = number < 0 && name > 0 && IsNumbered(rows) ? 0 : number;
        return rows.ConvertAll(row => row.Columns.ElementAtOrDefault(name) is { Length: > 0 } text
            ? new Row(row.Line, [row.Columns.ElementAtOrDefault(number) ?? "", text])
            : throw Error(path, row, $"no name in column {name + 1}. Give every class one."));
    }

    private static Row Split(string line, int index)
    {
        line = Blanks().Replace(line, " ").Trim(' ');
        bool isRemark = line.StartsWith('#') || line.StartsWith("sep=", StringComparison.OrdinalIgnoreCase);
        var cells = Cell().Matches(isRemark ? "" : line)
            .Select(match => match.Value.Trim().Trim('"', '\'').Trim().ToLowerInvariant());
        return new Row(index + 1, [.. cells.Select(cell => cell == "nan" ? "" : cell)]);
    }

    /// <summary>Speed limits are names, too: a list counts as numbered only when it starts from 0 or 1.</summary>
    private static bool IsNumbered(List<Row> rows) =>
        rows.TrueForAll(row => Numbered(row) is not null) && rows.Exists(row => Numbered(row)?.Number <= 1);

    private static (int Number, string[] Name)? Numbered(Row row)
    {
        Match match = LeadingNumber().Match(row.Cells[0]);
        string[] name = [.. row.Cells.Skip(1).Prepend(row.Cells[0][match.Length..].Trim('"', '\'')).Where(cell => cell != "")];
        return match.Success && name.Length > 0
            ? (int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture), name)
            : null;
    }

    private static string[] InOrder(string path, List<Row> rows)
    {
        string[] names = new string[rows.Count];
        int first = rows.Min(row => Numbered(row)!.Value.Number);
        foreach (Row row in rows)
        {
            var (number, name) = Numbered(row)!.Value;
            if (number - first >= names.Length || names[number - first] is not null)
            {
                throw Error(path, row, $"number {number} is repeated or too high. Use each of 0 to {names.Length - 1} once.");
            }

            names[number - first] = Name(path, row, name);
        }

        return names;
    }

    private static string Name(string path, Row row, string[] cells) => cells switch
    {
        [{ Length: > LongestName }] => throw Error(path, row, $"the name is over {LongestName} characters. Shorten it."),
        [var name] => name.Any(char.IsControl) ? throw Error(path, row, "the name has a control character. Remove it.") : name,
        _ => throw Error(path, row, "more than one name. Give one name a line, in double quotes if it has a comma."),
    };

    private static InputException Error(string path, Row row, string cause) => new($"{path}, line {row.Line}: {cause}");

    [GeneratedRegex("""(?<=^|[,;\t])(?: ?"[^"]*"|[^,;\t])*""")]
    private static partial Regex Cell();

    // Spaces of every kind, among them the no-break and zero-width ones that come along from web pages.
    [GeneratedRegex(@"[\p{Zs}\u200B\uFEFF]+")]
    private static partial Regex Blanks();

    [GeneratedRegex(@"^([0-9]{1,6})(?:\.0+$| ?[:=] ?|[.)]? |$)")]
    private static partial Regex LeadingNumber();

    [GeneratedRegex("^(?:(?:class|label|category)[ _]?)?(?:names?|class(?:es)?|labels?|category|categories):?$")]
    private static partial Regex Heading();

    [GeneratedRegex("^(?:(?:class|label|category)[ _]?)?(?:id|index|number)$")]
    private static partial Regex NumberHeading();

    private sealed record Row(int Line, string[] Columns)
    {
        /// <summary>The columns that are not empty.</summary>
        public string[] Cells { get; } = Array.FindAll(Columns, cell => cell != "");
    }
}
