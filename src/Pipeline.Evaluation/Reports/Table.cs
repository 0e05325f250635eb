using System.Globalization;
using System.Text;
using Pipeline.Text;

namespace Pipeline.Evaluation.Reports;

/// <summary>Text, or a number with the digits that people should see. CSV keeps seven.</summary>
internal sealed record Cell(string Text)
{
    public double? Value { get; private init; }

    /// <summary>The best of its row.</summary>
    public bool IsBest { get; init; }

    /// <summary>Shown small and grey beside the value, on a page only.</summary>
    public string? Note { get; init; }

    /// <summary>From 0 (clear) to 1: how strongly a page tints the cell as a weak result.</summary>
    public double Weakness { get; init; }

    public static implicit operator Cell(string text) => new(text);

    /// <summary>A number, or a dash where there is none.</summary>
    public static Cell Of(double? value, string format = "0.###") => value is { } number && double.IsFinite(number)
        ? new Cell(number.ToString(format, CultureInfo.InvariantCulture)) { Value = number }
        : new Cell("-") { Value = double.NaN };
}

/// <summary>Rows under a header, for a page, a spreadsheet or a terminal.</summary>
internal sealed class Table(params IReadOnlyList<string> header) : IHtml
{
    private readonly List<(Cell[] Cells, bool IsSummary)> _rows = [];

    /// <summary>A title, on a page only.</summary>
    public string? Caption { get; init; }

    public void Add(params IEnumerable<Cell> cells) => _rows.Add(([.. cells], false));

    /// <summary>Adds a row that a page sets apart, such as a mean.</summary>
    public void AddSummary(params IEnumerable<Cell> cells) => _rows.Add(([.. cells], true));

    public string ToHtml()
    {
        var html = new StringBuilder("<div class=\"table\"><table>\n");
        html.Append(Caption is null ? "" : $"<caption>{Html.Escape(Caption)}</caption>\n").Append("<thead><tr>");
        html.AppendJoin(
            "", header.Select((name, i) => $"<th scope=\"col\"{(IsNumeric(i) ? " class=\"n\"" : "")}>{Html.Escape(name)}</th>"));
        html.Append("</tr></thead>\n<tbody>\n");
        foreach ((Cell[] cells, bool isSummary) in _rows)
        {
            html.Append(isSummary ? "<tr class=\"summary\">" : "<tr>").AppendJoin("", cells.Select(HtmlOf)).Append("</tr>\n");
        }

        return html.Append("</tbody></table></div>").ToString();
    }

    public string ToCsv() => string.Concat(AllRows().Select(cells => Csv.Row(cells.Select(CsvValue))));

    /// <summary>Columns aligned with spaces.</summary>
    public string ToText()
    {
        string[][] rows =
            [.. AllRows()
                .Select(cells => cells.Select(cell => string.Concat(cell.Text.Where(c => !char.IsControl(c)))).ToArray())];
        var columns = header.Select((_, i) => (Width: rows.Max(row => row[i].Length), Right: IsNumeric(i))).ToArray();
        return string.Concat(rows.Select(row => string.Join("  ", row.Select(Pad)).TrimEnd() + "\n"));

        string Pad(string text, int i) => columns[i].Right ? text.PadLeft(columns[i].Width) : text.PadRight(columns[i].Width);
    }

    private static string HtmlOf(Cell cell)
    {
        string text = cell.IsBest ? $"<b>{Html.Escape(cell.Text)}</b>" : Html.Escape(cell.Text);
        string note = cell.Note is null ? "" : $" <small>{Html.Escape(cell.Note)}</small>";
        string tint = cell.Weakness > 0
            ? string.Create(CultureInfo.InvariantCulture, $" style=\"--weak:{Math.Min(1, cell.Weakness):0.00}\"")
            : "";
        return $"<td{(cell.Value is null ? "" : " class=\"n\"")}{tint}>{text}{note}</td>";
    }

    private static object? CsvValue(Cell cell) => cell.Value switch
    {
        null => cell.Text,
        double.NaN => null,
        { } number => double.Parse(number.ToString("G7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
    };

    private IEnumerable<Cell[]> AllRows() => _rows.Select(row => row.Cells).Prepend([.. header.Select(name => new Cell(name))]);

    private bool IsNumeric(int column) => _rows.Count > 0 && _rows[0].Cells[column].Value is not null;
}
