namespace Cfl.Limited.Hog;

/// <summary>Finds the interval of a profile that holds the most above a level, near an interval that is expected.</summary>
internal static class ProfileEdges
{
    /// <summary>
    /// Edges whose scores are within about this of the best are averaged with it, so that noise cannot pick one.
    /// </summary>
    private const float Temperature = 0.037f;

    /// <param name="from">The expected start, in samples.</param>
    /// <param name="to">The expected end.</param>
    public static (float From, float To) Find(ReadOnlySpan<float> profile, float from, float to, float level)
    {
        Span<float> sums = stackalloc float[profile.Length + 1];
        float length = MathF.Max(1, to - from);
        for (int i = 0; i < profile.Length; i++)
        {
            sums[i + 1] = sums[i] + (profile[i] - level) / ((level + 1e-3f) * length);
        }

        int middle = Math.Clamp((int)MathF.Round((from + to) / 2), 1, profile.Length - 1);
        return (Edge(sums[..middle], -1, from, length), middle + 1 + Edge(sums[(middle + 1)..], 1, to - middle - 1, length));
    }

    /// <summary>The soft maximum of the signed sums, each less its squared distance from the expected place.</summary>
    private static float Edge(Span<float> scores, float sign, float expected, float length)
    {
        float best = float.MinValue;
        for (int i = 0; i < scores.Length; i++)
        {
            float distance = (i - expected) / length;
            scores[i] = sign * scores[i] - distance * distance;
            best = MathF.Max(best, scores[i]);
        }

        float place = 0, total = 0;
        for (int i = 0; i < scores.Length; i++)
        {
            float weight = MathF.Exp(MathF.Max(-20, (scores[i] - best) / Temperature));
            place += weight * i;
            total += weight;
        }

        return place / total;
    }
}
