using System.Text;
using Pipeline.Engine.Batch;

namespace Pipeline.Evaluation.Reports;

/// <summary>One HTML page that needs no other file, script or network, and CSV files with its numbers.</summary>
internal sealed class Report(string title, string subtitle)
{
    public const string PageName = "index.html";

    private readonly List<string> _parts = [];
    private readonly List<(string Name, Table Table)> _files = [];

    public Report Heading(string text) => Append($"<h2>{Html.Escape(text)}</h2>");

    public Report Paragraph(string text) => Append($"<p>{Html.Escape(text)}</p>");

    public Report Add(IHtml part) => Append(part.ToHtml());

    /// <summary>Lays charts or pictures side by side, as many as fit at <paramref name="minWidth"/> pixels each.</summary>
    public Report Grid(int minWidth, params IEnumerable<IHtml> figures) =>
        Append($"<div class=\"grid\" style=\"--min:{minWidth}px\">{string.Concat(figures.Select(part => part.ToHtml()))}</div>");

    /// <summary>Saves the table beside the page, which links to it.</summary>
    public Report Csv(string fileName, Table table)
    {
        _files.Add((fileName, table));
        return this;
    }

    /// <summary>Writes the page and its CSV files, and returns the page's path.</summary>
    public string Save(string folder)
    {
        foreach ((string name, Table table) in _files)
        {
            // Excel takes a file with no byte-order mark for a code page, and some scripts stumble on one.
            string csv = table.ToCsv();
            OutputFile.Write(Path.Combine(folder, name), Ascii.IsValid(csv) ? csv : Text.Csv.ByteOrderMark + csv);
        }

        OutputFile.Write(Path.Combine(folder, PageName), ToHtml());
        return Path.Combine(folder, PageName);
    }

    public string ToHtml()
    {
        using var style = new StreamReader(typeof(Report).Assembly.GetManifestResourceStream("report.css")!);
        var links = _files.Select(file => $"<a href=\"{Uri.EscapeDataString(file.Name)}\">{Html.Escape(file.Name)}</a>");
        string numbers = _files.Count > 0 ? $"The numbers: {string.Join(", ", links)}. " : "";
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <title>{Html.Escape(title)}</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            <header><h1>{Html.Escape(title)}</h1><p>{Html.Escape(subtitle)}</p></header>
            <main>
            {string.Join('\n', _parts)}
            </main>
            <footer>{numbers}Made by cfltrack {typeof(Report).Assembly.GetName().Version!.ToString(3)}.</footer>
            </body>
            </html>

            """;
    }

    private Report Append(string html)
    {
        _parts.Add(html);
        return this;
    }
}
