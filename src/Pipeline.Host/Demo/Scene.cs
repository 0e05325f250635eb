using System.Runtime.InteropServices;
using Pipeline.Abstractions;
using Pipeline.Engine.Imaging;
using Pipeline.Engine.Video;
using SkiaSharp;

namespace Pipeline.Host.Demo;

/// <summary>A generated view: actors move between a fixed background and a fixed foreground that hides them.</summary>
internal sealed record Scene(
    Action<SKCanvas, Random> Background, IReadOnlyList<Actor> Actors, Action<SKCanvas, Random> Foreground)
{
    public const int Width = 640;
    public const int Height = 360;

    public void WriteVideo(string path, int fps)
    {
        using SKBitmap background = Layer(Background), foreground = Layer(Foreground), picture = Layer((_, _) => { });
        using var canvas = new SKCanvas(picture);
        using var writer = new VideoWriter(path, Width, Height, fps);
        byte[] planes = new byte[Frame.PackedLength(Width, Height)];
        for (int index = 0; index < Scenes.Seconds * fps; index++)
        {
            float time = (float)index / fps;
            canvas.DrawBitmap(background, 0, 0);
            foreach (Actor actor in Actors.OrderBy(actor => actor.BoxAt(time).Bottom))
            {
                actor.Draw(canvas, time);
            }

            canvas.DrawBitmap(foreground, 0, 0);
            ToPlanes(MemoryMarshal.Cast<byte, uint>(picture.GetPixelSpan()), planes);
            writer.Write(Frame.FromPacked(planes, Width, Height, index, TimeSpan.FromSeconds(time)));
        }

        writer.Finish();
    }

    /// <summary>The first actor's box on every frame, in OTB's 1-based form.</summary>
    public IEnumerable<string> Labels(int fps) =>
        Enumerable.Range(0, (int)(Scenes.Seconds * fps))
            .Select(index => Actors[0].BoxAt((float)index / fps))
            .Select(box => (box with { X = box.X + 1, Y = box.Y + 1 }).ToString());

    private static SKBitmap Layer(Action<SKCanvas, Random> paint)
    {
        var layer = new SKBitmap(Width, Height, SKColorType.Rgba8888, SKAlphaType.Premul);
        using var canvas = new SKCanvas(layer);
        canvas.Clear();
        paint(canvas, new Random(1));
        return layer;
    }

    private static void ToPlanes(ReadOnlySpan<uint> pixels, Span<byte> planes)
    {
        const int LumaLength = Width * Height;
        for (int y = 0; y < Height; y++)
        {
            for (int x = 0; x < Width; x++)
            {
                uint pixel = pixels[y * Width + x];
                int chroma = LumaLength + y / 2 * (Width / 2) + x / 2;
                (planes[y * Width + x], planes[chroma], planes[chroma + LumaLength / 4]) =
                    Color.FromRgb((byte)pixel, (byte)(pixel >> 8), (byte)(pixel >> 16));
            }
        }
    }
}
