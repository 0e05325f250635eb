using System.Drawing;
using AnyAscii;
using SkiaSharp;

namespace Pipeline.Engine.Imaging;

/// <summary>
/// A label's text in a font that can show it: the built-in one, else an installed one, else the built-in one in Latin letters.
/// </summary>
internal readonly struct LabelText
{
    private const int MaxLength = 40;

    // In pixels at a zoom of 1. Accents reach above the built-in font's letters, into the label's margin.
    private const int FontSize = 10, Baseline = 9, Margin = 2;

    private readonly SKTypeface? _typeface;

    /// <param name="findFont">Gives an installed font for a text, as <see cref="InstalledFonts.For"/> does.</param>
    public LabelText(string text, Func<string, SKTypeface?> findFont)
    {
        Text = Shorten(text);
        if (!PixelFont.Covers(Text))
        {
            // This also replaces halves of surrogate pairs, which the libraries would refuse.
            Text = string.Concat(Text.EnumerateRunes());
            _typeface = findFont(Text);
            Text = _typeface is null ? Shorten(Text.Transliterate()) : Text;
        }

        using SKFont? font = _typeface is null ? null : new SKFont(_typeface, FontSize) { LinearMetrics = true, Subpixel = true };
        Width = (font is null ? PixelFont.Measure(Text) : (int)MathF.Ceiling(font.MeasureText(Text))) + 2 * Margin;
    }

    /// <summary>The label's height at a zoom of 1.</summary>
    public static int Height => PixelFont.Height + 3;

    public string Text { get; }

    /// <summary>The label's width at a zoom of 1, with its margins.</summary>
    public int Width { get; }

    /// <summary>Writes dark text on a label that has been filled with <paramref name="background"/>.</summary>
    public void Draw(Canvas canvas, Rectangle label, int zoom, Color background)
    {
        if (_typeface is null)
        {
            PixelFont.Write(canvas, Text, label.Left + Margin * zoom, label.Top + Margin * zoom, zoom, Color.Ink.Y);
            return;
        }

        using var coverage = new SKBitmap(label.Width, label.Height, SKColorType.Alpha8, SKAlphaType.Premul);
        using (var surface = new SKCanvas(coverage))
        {
            using var font = new SKFont(_typeface, FontSize * zoom) { LinearMetrics = true, Subpixel = true };
            using var paint = new SKPaint();
            surface.Clear();
            surface.DrawText(Text, Margin * zoom, Baseline * zoom, font, paint);
        }

        ReadOnlySpan<byte> shares = coverage.GetPixelSpan();
        for (int y = 0; y < label.Height; y++)
        {
            for (int x = 0; x < label.Width; x++)
            {
                if (shares[y * coverage.RowBytes + x] is > 0 and byte share)
                {
                    byte level = (byte)float.Lerp(background.Y, Color.Ink.Y, share / 255f);
                    canvas.FillLuma(new Rectangle(label.Left + x, label.Top + y, 1, 1), level);
                }
            }
        }
    }

    private static string Shorten(string text) =>
        text.Length <= MaxLength ? text : text[..(char.IsHighSurrogate(text[MaxLength - 1]) ? MaxLength - 1 : MaxLength)];
}
