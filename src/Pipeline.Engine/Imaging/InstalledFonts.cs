using System.Collections.Concurrent;
using SkiaSharp;

namespace Pipeline.Engine.Imaging;

/// <summary>Finds an installed font for letters that <see cref="PixelFont"/> lacks.</summary>
internal static class InstalledFonts
{
    private const int MaxRemembered = 256;

    private static readonly Lazy<SKTypeface[]> All = new(Load);
    private static readonly ConcurrentDictionary<string, SKTypeface?> ByLetters = new();

    /// <summary>A font with every character of the text, or null.</summary>
    public static SKTypeface? For(string text)
    {
        if (text.Any(NeedsShaping))
        {
            return null;
        }

        if (ByLetters.Count > MaxRemembered)
        {
            ByLetters.Clear();
        }

        // Ids and confidences change from frame to frame, and a font that has one digit has them all.
        string letters = string.Concat(text.Where(c => !char.IsAsciiDigit(c))) + "0";
        return ByLetters.GetOrAdd(letters, static letters => All.Value.FirstOrDefault(typeface =>
        {
            using var font = new SKFont(typeface);
            return font.ContainsGlyphs(letters);
        }));
    }

    // Hebrew, Arabic and the scripts of South Asia would come out reversed or unjoined without a text shaper.
    private static bool NeedsShaping(char c) => c is (>= '\u0590' and <= '\u109F') or (>= '\u1780' and <= '\u18AF');

    // Skia is built without fontconfig here, so it cannot look a font up by a character. Plain sans-serif fonts come first.
    private static SKTypeface[] Load() =>
    [
        .. SKFontManager.Default.FontFamilies
            .OrderBy(family => !family.Contains("Sans", StringComparison.Ordinal))
            .ThenBy(family => family.Length)
            .ThenBy(family => family, StringComparer.Ordinal)
            .Select(family => SKFontManager.Default.MatchFamily(family, SKFontStyle.Normal))
            .OfType<SKTypeface>(),
    ];
}
