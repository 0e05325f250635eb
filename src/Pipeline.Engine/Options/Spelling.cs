namespace Pipeline.Engine.Options;

/// <summary>Suggests what a user meant by a name that does not exist.</summary>
internal static class Spelling
{
    private const int LongestCompared = 100;

    /// <summary>A sentence that names the nearest known word, or lists them all when none is near.</summary>
    public static string Advice(string written, IEnumerable<string> known)
    {
        string[] words = [.. known];
        string? synonym = Synonyms.Of(written)
            .SelectMany(meant => words.Where(word => word.Equals(meant, StringComparison.OrdinalIgnoreCase)))
            .FirstOrDefault();
        return (synonym ?? Nearest(written, words)) is { } nearest ? $"Did you mean \"{nearest}\"?"
            : words.Length == 0 ? "There are none to choose from."
            : $"Choose from: {string.Join(", ", words)}.";
    }

    public static string? Nearest(string written, IEnumerable<string> known)
    {
        if (written.Length > LongestCompared)
        {
            return null;
        }

        string typed = written.ToUpperInvariant();
        return known
            .Select(word => (Word: word, Distance: Distance(typed, word.ToUpperInvariant())))
            .Where(c => c.Distance <= Math.Max(1, (c.Word.Length + 1) / 3)
                || (typed.Length >= 3 && c.Word.StartsWith(typed, StringComparison.OrdinalIgnoreCase)))
            .OrderBy(c => c.Distance)
            .Select(c => c.Word)
            .FirstOrDefault();
    }

    /// <summary>
    /// The fewest insertions, deletions, replacements and swaps of neighbours that turn one word into the other.
    /// </summary>
    private static int Distance(string a, string b)
    {
        int[,] cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }

                cost[i, j] = Math.Min(
                    Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
