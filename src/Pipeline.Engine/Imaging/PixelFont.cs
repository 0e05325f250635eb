using System.Buffers;
using System.Drawing;

namespace Pipeline.Engine.Imaging;

/// <summary>Enough letters for ids, confidences and class names. Servers and containers often have no fonts installed.</summary>
internal static class PixelFont
{
    public const int Height = 9;

    private const int Width = 5;
    private const int Advance = Width + 1;
    private const int SpaceAdvance = 4;
    private const int GlyphsInRow = 14;
    private const string Characters = "0123456789#%.-_?abcdefghijklmnopqrstuvwxyz'\"`()/:,+&!*=@";

    private static readonly SearchValues<char> Covered = SearchValues.Create(Characters + Characters.ToUpperInvariant() + " ");

    private static readonly string[] Sheet = """
        .###. ..#.. .###. .###. ...#. ##### .###. ##### .###. .###. .#.#. ##..# ..... .....
        #...# .##.. #...# #...# ..##. #.... #.... ....# #...# #...# .#.#. ##..# ..... .....
        #...# ..#.. ....# ....# .#.#. ####. #.... ...#. #...# #...# ##### ...#. ..... .....
        #...# ..#.. ...#. ..##. #..#. ....# ####. ...#. .###. .#### .#.#. ..#.. ..... .....
        #...# ..#.. ..#.. ....# ##### ....# #...# ..#.. #...# ....# ##### .#... ..... .###.
        #...# ..#.. .#... #...# ...#. #...# #...# ..#.. #...# ....# .#.#. #..## ..... .....
        .###. .###. ##### .###. ...#. .###. .###. ..#.. .###. .###. .#.#. #..## ..#.. .....
        ..... ..... ..... ..... ..... ..... ..... ..... ..... ..... ..... ..... ..... .....
        ..... ..... ..... ..... ..... ..... ..... ..... ..... ..... ..... ..... ..... .....
        ..... .###. ..... #.... ..... ....# ..... ..### ..... #.... ..#.. ...#. #.... .##..
        ..... #...# ..... #.... ..... ....# ..... .#... ..... #.... ..... ..... #.... ..#..
        ..... ....# .###. ####. .#### .#### .###. ####. .#### ####. .##.. ..##. #..#. ..#..
        ..... ...#. ....# #...# #.... #...# #...# .#... #...# #...# ..#.. ...#. #.#.. ..#..
        ..... ..#.. .#### #...# #.... #...# ##### .#... #...# #...# ..#.. ...#. ###.. ..#..
        ..... ..... #...# #...# #.... #...# #.... .#... #...# #...# ..#.. ...#. #..#. ..#..
        ..... ..#.. .#### ####. .#### .#### .#### .#... .#### #...# .###. ...#. #...# .###.
        ##### ..... ..... ..... ..... ..... ..... ..... ....# ..... ..... #..#. ..... .....
        ..... ..... ..... ..... ..... ..... ..... ..... .###. ..... ..... .##.. ..... .....
        ..... ..... ..... ..... ..... ..... ..... .#... ..... ..... ..... ..... ..... .....
        ..... ..... ..... ..... ..... ..... ..... .#... ..... ..... ..... ..... ..... .....
        ####. ####. .###. ####. .#### #.### .#### ####. #...# #...# #...# #...# #...# #####
        #.#.# #...# #...# #...# #...# ##... #.... .#... #...# #...# #...# .#.#. #...# ...#.
        #.#.# #...# #...# #...# #...# #.... .###. .#... #...# .#.#. #.#.# ..#.. #...# ..#..
        #.#.# #...# #...# #...# #...# #.... ....# .#... #...# .#.#. #.#.# .#.#. #...# .#...
        #.#.# #...# .###. ####. .#### #.... ####. ..### .#### ..#.. .#.#. #...# .#### #####
        ..... ..... ..... #.... ....# ..... ..... ..... ..... ..... ..... ..... ....# .....
        ..... ..... ..... #.... ....# ..... ..... ..... ..... ..... ..... ..... .###. .....
        ..#.. .#.#. .#... ...#. .#... ....# ..... ..... ..... .##.. ..#.. ..... ..... .###.
        ..#.. .#.#. ..#.. ..#.. ..#.. ....# ..... ..... ..... #..#. ..#.. #.#.# ..... #...#
        .#... ..... ..... .#... ...#. ...#. ..#.. ..... ..#.. #.#.. ..#.. .###. ..... #.###
        ..... ..... ..... .#... ...#. ..#.. ..... ..... ..#.. .#... ..#.. #.#.# ##### #.#.#
        ..... ..... ..... .#... ...#. .#... ..... ..... ##### #.#.# ..#.. ..... ..... #.###
        ..... ..... ..... ..#.. ..#.. #.... ..... ..... ..#.. #..#. ..... ..... ##### #....
        ..... ..... ..... ...#. .#... #.... ..#.. ..#.. ..#.. .##.# ..#.. ..... ..... .###.
        ..... ..... ..... ..... ..... ..... ..... ..#.. ..... ..... ..... ..... ..... .....
        ..... ..... ..... ..... ..... ..... ..... .#... ..... ..... ..... ..... ..... .....
        """.Split('\n');

    public static bool Covers(ReadOnlySpan<char> text) => !text.ContainsAnyExcept(Covered);

    /// <summary>The text's width in pixels at a zoom of 1.</summary>
    public static int Measure(ReadOnlySpan<char> text) => text.Length * Advance - text.Count(' ') * (Advance - SpaceAdvance) - 1;

    public static void Write(Canvas canvas, ReadOnlySpan<char> text, int left, int top, int zoom, byte luma)
    {
        foreach (char character in text)
        {
            if (character != ' ')
            {
                int glyph = Characters.IndexOf(char.ToLowerInvariant(character), StringComparison.Ordinal);
                WriteGlyph(canvas, glyph >= 0 ? glyph : Characters.IndexOf('?', StringComparison.Ordinal), left, top, zoom, luma);
            }

            left += (character == ' ' ? SpaceAdvance : Advance) * zoom;
        }
    }

    private static void WriteGlyph(Canvas canvas, int glyph, int left, int top, int zoom, byte luma)
    {
        (int row, int column) = Math.DivRem(glyph, GlyphsInRow);
        for (int y = 0; y < Height; y++)
        {
            for (int x = 0; x < Width; x++)
            {
                if (Sheet[row * Height + y][column * Advance + x] == '#')
                {
                    canvas.FillLuma(new Rectangle(left + x * zoom, top + y * zoom, zoom, zoom), luma);
                }
            }
        }
    }
}
