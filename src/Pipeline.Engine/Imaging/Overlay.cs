using System.Drawing;
using System.Numerics;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Imaging;

/// <summary>Draws boxes, zones and lines with their labels, at a size that suits the picture.</summary>
internal static class Overlay
{
    public static void Draw(Canvas canvas, IReadOnlyList<Mark> marks)
    {
        int zoom = ZoomOf(canvas);

        // Labels come last, so that no outline runs through one.
        foreach (Mark mark in marks)
        {
            if (Place(canvas, mark.Box) is { } area)
            {
                DrawOutline(canvas, area, Color.Of(mark.Id), thickness: 2 * ((zoom + 1) / 2), mark.IsDashed);
            }
        }

        List<Rectangle> labels = [];
        foreach (Mark mark in marks)
        {
            if (!string.IsNullOrEmpty(mark.Label) && Place(canvas, mark.Box) is { } area)
            {
                labels.Add(DrawLabel(canvas, mark.Label, area, Color.Of(mark.Id), labels));
            }
        }
    }

    /// <param name="whole">Where the whole frame lies on the canvas.</param>
    public static void Draw(Canvas canvas, Outline outline, Box whole)
    {
        Vector2[] corners =
            [.. outline.Points.Select(p => new Vector2(whole.X, whole.Y) + p * new Vector2(whole.Width, whole.Height))];

        // A dark edge keeps the white stroke visible on snow.
        DrawEdges(canvas, corners, Color.Ink, 2 * ZoomOf(canvas) + 2);
        DrawEdges(canvas, corners, Color.White, 2 * ZoomOf(canvas));
        Vector2 top = corners.MinBy(corner => corner.Y);
        DrawLabel(canvas, outline.Name, new Rectangle((int)top.X & ~1, (int)top.Y & ~1, 0, 0), Color.White, []);
    }

    private static int ZoomOf(Canvas canvas) =>
        Math.Clamp((Math.Max(canvas.Frame.Width, canvas.Frame.Height) + 400) / 700, 1, 6);

    private static void DrawEdges(Canvas canvas, Vector2[] corners, Color color, int thickness)
    {
        for (int i = corners.Length == 2 ? 1 : 0; i < corners.Length; i++)
        {
            Vector2 from = corners[i], to = corners[(i + 1) % corners.Length];
            int steps = 1 + (int)Vector2.Distance(from, to);
            for (int step = 0; step <= steps; step++)
            {
                Vector2 point = Vector2.Lerp(from, to, (float)step / steps);
                canvas.Fill(
                    new Rectangle((int)point.X - thickness / 2, (int)point.Y - thickness / 2, thickness, thickness), color);
            }
        }
    }

    private static Rectangle DrawLabel(Canvas canvas, string words, Rectangle box, Color color, List<Rectangle> taken)
    {
        var text = new LabelText(words, InstalledFonts.For);
        Rectangle label = PlaceLabel(box, text.Width, ZoomOf(canvas), canvas.Frame.Width, taken);
        canvas.Fill(label, color);
        text.Draw(canvas, label, ZoomOf(canvas), color);
        return label;
    }

    // Edges are even because chroma comes in blocks of 2x2, and are cut off just outside the picture to bound the work.
    private static Rectangle? Place(Canvas canvas, Box sourceBox)
    {
        const int Margin = 16;
        Box box = canvas.FromSource(sourceBox), bounds = canvas.Frame.Bounds;
        if (!box.IsValid || !box.Intersect(bounds).IsValid)
        {
            return null;
        }

        box = box.Intersect(new Box(-Margin, -Margin, bounds.Width + 2 * Margin, bounds.Height + 2 * Margin));
        return Rectangle.FromLTRB(Even(box.X), Even(box.Y), Even(box.Right), Even(box.Bottom));

        static int Even(float position) => 2 * (int)MathF.Round(position / 2);
    }

    private static void DrawOutline(Canvas canvas, Rectangle area, Color color, int thickness, bool dashed)
    {
        area.Inflate(thickness / 4 * 2, thickness / 4 * 2);
        int dash = dashed ? 3 * thickness : Math.Max(1, Math.Max(area.Width, area.Height)), step = dash + 2 * thickness;
        for (int x = area.Left; x < area.Right; x += step)
        {
            canvas.Fill(new Rectangle(x, area.Top, Math.Min(dash, area.Right - x), thickness), color);
            canvas.Fill(new Rectangle(x, area.Bottom - thickness, Math.Min(dash, area.Right - x), thickness), color);
        }

        for (int y = area.Top; y < area.Bottom; y += step)
        {
            canvas.Fill(new Rectangle(area.Left, y, thickness, Math.Min(dash, area.Bottom - y)), color);
            canvas.Fill(new Rectangle(area.Right - thickness, y, thickness, Math.Min(dash, area.Bottom - y)), color);
        }
    }

    // Above the box, or else in the nearest row that other labels leave free.
    private static Rectangle PlaceLabel(Rectangle box, int textWidth, int zoom, int pictureWidth, List<Rectangle> taken)
    {
        int width = (textWidth * zoom + 1) & ~1, height = LabelText.Height * zoom;
        int left = Math.Max(0, Math.Min(box.Left - (zoom + 1) / 4 * 2, pictureWidth - width)) & ~1;
        foreach (int row in (ReadOnlySpan<int>)[-1, 0, -2, 1])
        {
            var label = new Rectangle(left, Math.Max(0, box.Top + row * height), width, height);
            if (!taken.Exists(label.IntersectsWith))
            {
                return label;
            }
        }

        return new Rectangle(left, Math.Max(0, box.Top - height), width, height);
    }
}
