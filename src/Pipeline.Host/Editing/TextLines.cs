using System.Text.RegularExpressions;

namespace Pipeline.Host.Editing;

/// <summary>Finds lines, indentation and comments round a position that is outside any quoted text.</summary>
internal sealed partial class TextLines(string text, bool isJson)
{
    public int LineStart(int position) => text.AsSpan(0, position).LastIndexOf('\n') + 1;

    public int LineEnd(int position) => text.IndexOf('\n', position) is >= 0 and var end ? end : text.Length;

    public string IndentAt(int position) => text[LineStart(position)..SkipSpaces(LineStart(position))];

    public bool StartsLine(int position) => IsBlank(LineStart(position), position);

    /// <summary>Whether only spaces and comments follow on this line.</summary>
    public bool EndsLine(int position) => (isJson ? RestOfJsonLine() : RestOfYamlLine()).IsMatch(text, position);

    public bool IsBlank(int start, int end) => text.AsSpan(start..end).IsWhiteSpace();

    public int SkipSpaces(int position) => text.Length - text.AsSpan(position).TrimStart(" \t").Length;

    public int SkipSpacesBack(int position) => text.AsSpan(0, position).TrimEnd(" \t").Length;

    /// <summary>The next character that is not white space or in a comment.</summary>
    public int NextToken(int position) => position + (isJson ? JsonTrivia() : YamlTrivia()).Match(text, position).Length;

    /// <summary>The end of this line, or of the comments below it that are indented further and so belong to it.</summary>
    public int EndOfComments(int position, string indent)
    {
        int end = LineEnd(position);
        while (end < text.Length && text.AsSpan(SkipSpaces(end + 1)).StartsWith('#') && IndentAt(end + 1).Length > indent.Length)
        {
            end = LineEnd(end + 1);
        }

        return end;
    }

    /// <summary>Adds a line below that of the position. A file with no line break at its end gets none.</summary>
    public Splice InsertLineAfter(int position, string line) => LineEnd(position) is var end && end < text.Length
        ? Splice.Insert(end + 1, $"{line}\n")
        : Splice.Insert(end, $"\n{line}");

    public Splice RemoveLines(int first, int last) => LineEnd(last) is var end && end < text.Length
        ? new Splice(LineStart(first), end + 1)
        : new Splice(LineStart(first) - 1, end);

    [GeneratedRegex(@"\G[ \t]*(#|$)", RegexOptions.Multiline)]
    private static partial Regex RestOfYamlLine();

    [GeneratedRegex(@"\G(?>[ \t]|/\*.*?\*/)*(//|$)", RegexOptions.Multiline)]
    private static partial Regex RestOfJsonLine();

    [GeneratedRegex(@"\G(?>\s|#.*)*")]
    private static partial Regex YamlTrivia();

    [GeneratedRegex(@"\G(?>\s|//.*|/\*(?s:.*?)\*/)*")]
    private static partial Regex JsonTrivia();
}
