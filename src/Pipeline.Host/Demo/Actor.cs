using Pipeline.Abstractions;
using SkiaSharp;

namespace Pipeline.Host.Demo;

/// <summary>Something that moves through a generated scene.</summary>
/// <param name="BoxAt">Where it is after so many seconds; this is the scene's ground truth.</param>
/// <param name="Paint">Draws it in the square from 0 to 100, at a time.</param>
internal sealed record Actor(Func<float, Box> BoxAt, Action<SKCanvas, float> Paint)
{
    /// <summary>A person who walks a straight line from one foot point to another, and is larger when nearer.</summary>
    public static Actor Walker(SKPoint from, SKPoint to, float start, float seconds, uint shirt, int seed) => new(
        time =>
        {
            float share = (time - start) / seconds, footY = float.Lerp(from.Y, to.Y, Math.Clamp(share, 0, 1));
            float height = 38 + footY * 0.13f, width = height * 0.42f;
            return new Box(float.Lerp(from.X, to.X, share) - width / 2, footY - height, width, height);
        },
        (canvas, time) => PaintWalker(canvas, MathF.Sin(time * 7 + seed), shirt, seed));

    public static Actor Car(float laneY, float fromX, float toX, float start, float seconds, uint color) => new(
        time => Box.FromCenter(float.Lerp(fromX, toX, (time - start) / seconds), laneY, 104, 42),
        (canvas, _) => PaintCar(canvas, color, facesLeft: toX < fromX));

    /// <summary>A robot seen from above that drives a figure of eight once in <paramref name="seconds"/>.</summary>
    public static Actor Robot(float seconds) => new(
        time => Box.FromCenter(
            320 - 215 * MathF.Cos(MathF.Tau * time / seconds), 180 + 85 * MathF.Sin(2 * MathF.Tau * time / seconds), 52, 52),
        (canvas, _) => PaintRobot(canvas));

    public void Draw(SKCanvas canvas, float time)
    {
        Box box = BoxAt(time);
        canvas.Save();
        canvas.Translate(box.X, box.Y);
        canvas.Scale(box.Width / 100, box.Height / 100);
        Paint(canvas, time);
        canvas.Restore();
    }

    private static void PaintWalker(SKCanvas canvas, float stride, uint shirt, int seed)
    {
        var random = new Random(seed);
        uint trousers = Brush.Shade(0x263248, random.Next(-14, 22)), skin = Brush.Shade(0xB07A55, random.Next(-60, 30));
        canvas.Stroke(Brush.Shade(trousers, -12), 24, 45, 58, 45 - 20 * stride, 90);
        canvas.Stroke(trousers, 24, 55, 58, 55 + 20 * stride, 90);
        canvas.Fill(Brush.Shade(shirt, -30), 0, 23, 100, 28, 12);
        canvas.Fill(shirt, 14, 20, 72, 41, 12);
        for (int stripe = 0; stripe < 3; stripe++)
        {
            canvas.Fill(Brush.Shade(shirt, random.Next(2) == 0 ? -55 : 70), random.Next(16, 40), 27 + 11 * stripe,
                random.Next(26, 46), 5, 2);
        }

        canvas.Oval(skin, 28, 2, 44, 20);
        canvas.Oval(Brush.Shade(0x30221A, random.Next(30)), 26, 0, 48, 11);
    }

    private static void PaintCar(SKCanvas canvas, uint color, bool facesLeft)
    {
        if (facesLeft)
        {
            canvas.Scale(-1, 1, 50, 0);
        }

        canvas.Fill(color, 16, 0, 58, 56, 16);
        canvas.Fill(0x1B2733, 21, 9, 22, 29, 6);
        canvas.Fill(0x1B2733, 46, 9, 23, 29, 6);
        canvas.Fill(color, 0, 38, 100, 44, 9);
        canvas.Fill(Brush.Shade(color, -45), 2, 60, 96, 6);
        canvas.Fill(Brush.Shade(color, -60), 44, 42, 1.5f, 36);
        canvas.Fill(0xFFF3B8, 94, 46, 6, 11, 2);
        canvas.Fill(0xB3202A, 0, 46, 4, 11, 2);
        foreach (float x in (ReadOnlySpan<float>)[13, 70])
        {
            canvas.Oval(0x121316, x, 58, 17, 42);
            canvas.Oval(0xC9CDD2, x + 4.5f, 69, 8, 20);
        }
    }

    private static void PaintRobot(SKCanvas canvas)
    {
        canvas.Fill(0x17191D, 0, 14, 100, 72, 8);
        canvas.Fill(0xF29A1F, 9, 0, 82, 100, 18);
        canvas.Fill(0xF6F3EA, 20, 34, 60, 54, 6);
        var random = new Random(5);
        for (int cell = 0; cell < 16; cell++)
        {
            canvas.Fill(random.Next(2) == 0 ? 0x1D2430u : 0xF6F3EAu, 26 + cell % 4 * 12, 39 + cell / 4 * 11, 12, 11);
        }

        canvas.Oval(0x1D2430, 36, 5, 28, 24);
        canvas.Oval(0x55D6F5, 44, 11, 12, 11);
    }
}
