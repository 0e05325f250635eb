using SkiaSharp;

namespace Pipeline.Host.Demo;

/// <summary>Flat shapes in 0xRRGGBB colours.</summary>
internal static class Brush
{
    public static uint Shade(uint color, int change)
    {
        uint Channel(int shift) => (uint)Math.Clamp((int)(color >> shift & 0xFF) + change, 0, 255) << shift;
        return Channel(16) | Channel(8) | Channel(0);
    }

    public static void Fill(this SKCanvas canvas, uint color, float x, float y, float width, float height, float corner = 0)
    {
        using SKPaint paint = PaintOf(color);
        canvas.DrawRoundRect(x, y, width, height, corner, corner, paint);
    }

    public static void Oval(this SKCanvas canvas, uint color, float x, float y, float width, float height)
    {
        using SKPaint paint = PaintOf(color);
        canvas.DrawOval(SKRect.Create(x, y, width, height), paint);
    }

    public static void Stroke(this SKCanvas canvas, uint color, float width, float fromX, float fromY, float toX, float toY)
    {
        using SKPaint paint = PaintOf(color);
        paint.StrokeWidth = width;
        paint.StrokeCap = SKStrokeCap.Round;
        canvas.DrawLine(fromX, fromY, toX, toY, paint);
    }

    /// <summary>Covers an area with bricks whose shades differ by up to <paramref name="variation"/>.</summary>
    public static void Tiles(this SKCanvas canvas, uint color, SKRect area, SKSize tile, int variation, Random random)
    {
        canvas.Save();
        canvas.ClipRect(area);
        canvas.Fill(Shade(color, -variation - 8), area.Left, area.Top, area.Width, area.Height);
        for (int row = 0; row * tile.Height < area.Height; row++)
        {
            for (float x = area.Left - row % 2 * tile.Width / 2; x < area.Right; x += tile.Width)
            {
                canvas.Fill(Shade(color, random.Next(-variation, variation + 1)), x, area.Top + row * tile.Height,
                    tile.Width - 1, tile.Height - 1);
            }
        }

        canvas.Restore();
    }

    /// <summary>A heap of leaves around a point.</summary>
    public static void Foliage(this SKCanvas canvas, float x, float y, float radius, Random random)
    {
        for (int leaf = 0; leaf < 90; leaf++)
        {
            (float sin, float cos) = MathF.SinCos(random.NextSingle() * MathF.Tau);
            float distance = radius * 0.8f * MathF.Sqrt(random.NextSingle()), size = radius * (0.55f - leaf * 0.004f);
            canvas.Oval(Shade(0x2F6B3A, leaf / 3 + random.Next(-14, 10)), x + distance * cos - size / 2,
                y + distance * sin - size / 2, size, size);
        }
    }

    private static SKPaint PaintOf(uint color) => new() { Color = new SKColor(0xFF000000 | color), IsAntialias = true };
}
