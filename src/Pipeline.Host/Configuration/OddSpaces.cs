using System.Globalization;
using System.Text.RegularExpressions;

namespace Pipeline.Host.Configuration;

/// <summary>
/// Finds characters that look like a space or like nothing, and that YAML takes for letters. Text copied from a web
/// page or a chat brings them along.
/// </summary>
internal static partial class OddSpaces
{
    // A pasted block has them on every line.
    private const int MostReported = 5;

    /// <summary>Those in quotes are meant, and those in comments do no harm.</summary>
    public static IEnumerable<(long Line, string Message)> Find(string text) => (
        from line in text.Split('\n').Index()
        where line.Item.Any(IsOdd)
        let plain = QuotedOrComment().Replace(line.Item, match => new string(' ', match.Length))
        let column = Array.FindIndex(plain.ToCharArray(), IsOdd)
        where column >= 0
        select (line.Index + 1L, Describe(plain[column], column + 1))).Take(MostReported);

    private static bool IsOdd(char c) => c is '\u200B' or '\u2060' or '\uFEFF'
        || (c != ' ' && char.GetUnicodeCategory(c) == UnicodeCategory.SpaceSeparator);

    private static string Describe(char odd, int column)
    {
        string name = odd switch
        {
            '\u00A0' or '\u2007' or '\u202F' => "a no-break space",
            '\u200B' or '\u2060' or '\uFEFF' => "a zero-width space",
            _ => "an unusual space",
        };
        return $"column {column} has {name} (U+{(int)odd:X4}), which counts as a letter. "
            + "Type the line again with ordinary spaces, or put the text in quotes if it is meant.";
    }

    [GeneratedRegex("""(^|[ \t\[{,:])("([^"\\]|\\.)*"|'([^']|'')*')|(^|[ \t])(#|//).*""", RegexOptions.NonBacktracking)]
    private static partial Regex QuotedOrComment();
}
