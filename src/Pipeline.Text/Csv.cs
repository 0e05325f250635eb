using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Pipeline.Text;

/// <summary>Writes RFC 4180 rows in which no text can become a spreadsheet formula.</summary>
/// <remarks>
/// CSV libraries guard only a field's first character. A spreadsheet that expects semicolons also starts cells inside it.
/// </remarks>
internal static partial class Csv
{
    /// <summary>Without it, Excel reads UTF-8 as a local code page.</summary>
    public const char ByteOrderMark = '\uFEFF';

    // Semicolons and tabs separate cells in some locales.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    /// <summary>One line. Strings are text, null is an empty field, and other values are formatted invariantly.</summary>
    public static string Row(IEnumerable<object?> values) => string.Join(',', values.Select(Field)) + "\r\n";

    private static string Field(object? value) => value is string text
        ? Quote(FormulaStart().Replace(text, "'"))
        : Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";

    private static string Quote(string text) =>
        text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;

    [GeneratedRegex("""(?<=^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])|^(?=[\t\r\n])""")]
    private static partial Regex FormulaStart();
}
