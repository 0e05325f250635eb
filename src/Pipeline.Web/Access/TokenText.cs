using Pipeline.Abstractions;
using Pipeline.Text;

namespace Pipeline.Web.Access;

/// <summary>Tokens as users write them. No message repeats one.</summary>
internal static class TokenText
{
    // Long enough that guessing is hopeless, so nobody needs to be locked out for trying.
    private const int MinLength = 16;
    private const int MaxLength = 512;
    private const int MaxFileBytes = 64 * 1024;
    private const string Advice = "Make one with \"openssl rand -hex 24\".";

    public static string? ProblemWith(string token) => token switch
    {
        { Length: < MinLength or > MaxLength } => $"a token needs {MinLength} to {MaxLength} characters. {Advice}",
        ['"' or '\'' or '#', ..] => $"a token cannot start with a quote or #. {Advice}",
        _ when token.Any(c => c is < '!' or > '~') => $"a token can hold only printable ASCII, and no space. {Advice}",
        _ => null,
    };

    /// <summary>
    /// The good tokens of a file, and the first thing that is wrong with it. Lines that start with # are comments.
    /// </summary>
    public static (IReadOnlyList<string> Tokens, string? Problem) ReadFile(string path)
    {
        string[] lines;
        try
        {
            lines = TextFile.Read(path, MaxFileBytes).Split('\n', StringSplitOptions.TrimEntries);
        }
        catch (InputException e)
        {
            return ([], e.Message);
        }

        List<string> tokens = [];
        string? problem = null;
        foreach (var (index, line) in lines.Index().Where(numbered => numbered.Item is not ("" or ['#', ..])))
        {
            if (ProblemWith(line) is { } wrong)
            {
                problem ??= $"{path}, line {index + 1}: {wrong}";
            }
            else
            {
                tokens.Add(line);
            }
        }

        return (tokens, problem ?? (tokens.Count == 0 ? $"{path} holds no token. {Advice}" : null));
    }
}
