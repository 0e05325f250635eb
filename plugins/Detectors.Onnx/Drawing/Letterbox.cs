using System.Drawing;
using Detectors.Onnx.Sessions;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Drawing;

/// <summary>Where a region of a frame lies in a model's input, the rest of which is padding.</summary>
/// <param name="Size">The input's size.</param>
/// <param name="Picture">The resized region, in the input's pixels.</param>
/// <param name="Region">In the frame's pixels.</param>
internal sealed record Letterbox(Size Size, Rectangle Picture, Rectangle Region, PixelConvention Pixels)
{
    /// <summary>Whether shrinking by more than 2 averages areas. Bilinear samples would miss thin things and flicker.</summary>
    public bool Averages { get; init; }

    /// <summary>Fits the region to the input that the model declares.</summary>
    /// <param name="longerSide">The limit on sides that the model leaves free.</param>
    public static Letterbox Fit(Rectangle region, ModelInput input, int longerSide, PixelConvention pixels)
    {
        var limit = new Size(input.Width ?? longerSide, input.Height ?? longerSide);
        double scale = Math.Min((double)limit.Width / region.Width, (double)limit.Height / region.Height);
        if (!pixels.Enlarges && input.Width is null && input.Height is null)
        {
            scale = Math.Min(scale, 1);
        }

        Size picture = pixels.IsStretched ? input.SizeFor(limit) : Resize(region, scale);
        return Place(input.SizeFor(picture), picture, region, pixels);
    }

    /// <summary>Resizes the region for a model that takes any size, with as little padding as it allows.</summary>
    public static Letterbox Scale(Rectangle region, double scale, ModelInput input, int smallestSide, PixelConvention pixels)
    {
        Size picture = Resize(region, Math.Min(scale, (double)ModelInput.LargestSide / Math.Max(region.Width, region.Height)));
        int Padded(int side) => input.RoundUp(Math.Max(side, smallestSide));
        return Place(new Size(Padded(picture.Width), Padded(picture.Height)), picture, region, pixels);
    }

    /// <summary>Converts a box from the input's pixels to the frame's.</summary>
    public Box ToFrame(Box box)
    {
        Box inRegion = (box with { X = box.X - Picture.X, Y = box.Y - Picture.Y })
            .Scale((float)Region.Width / Picture.Width, (float)Region.Height / Picture.Height);
        return inRegion with { X = inRegion.X + Region.X, Y = inRegion.Y + Region.Y };
    }

    /// <summary>Writes three colour planes. The region is resized first, so only the model's pixels are converted.</summary>
    public void Draw(in Frame frame, Span<float> tensor)
    {
        using var luma = new PlaneResizer(Region, Picture.Size, Averages);
        using var chroma = new PlaneResizer(
            new RectangleF(Region.X / 2f, Region.Y / 2f, Region.Width / 2f, Region.Height / 2f), Picture.Size, Averages);
        ColorChannel[] channels = ColorChannel.Of(frame.ColorMatrix, Pixels.IsBgr);
        int width = Picture.Width;
        Span<float> y = stackalloc float[width], u = stackalloc float[width], v = stackalloc float[width];
        for (int row = 0; row < Size.Height; row++)
        {
            bool isPicture = row >= Picture.Top && row < Picture.Bottom;
            if (isPicture)
            {
                luma.ReadRow(frame.Luma, row - Picture.Y, y);
                chroma.ReadRow(frame.ChromaU, row - Picture.Y, u);
                chroma.ReadRow(frame.ChromaV, row - Picture.Y, v);
            }

            for (int plane = 0; plane < channels.Length; plane++)
            {
                float gain = Pixels.Scale / Pixels.Deviation[plane];
                float offset = -Pixels.Mean[plane] / Pixels.Deviation[plane];
                Span<float> line = tensor.Slice((plane * Size.Height + row) * Size.Width, Size.Width);
                line.Fill(Pixels.Padding * gain + offset);
                if (isPicture)
                {
                    channels[plane].Convert(y, u, v, gain, offset, line[Picture.X..]);
                }
            }
        }
    }

    private static Size Resize(Rectangle region, double scale) =>
        new(Math.Max(1, (int)Math.Round(region.Width * scale)), Math.Max(1, (int)Math.Round(region.Height * scale)));

    private static Letterbox Place(Size size, Size picture, Rectangle region, PixelConvention pixels)
    {
        Point corner = pixels.IsCentered ? new Point((size - picture) / 2) : Point.Empty;
        return new Letterbox(size, new Rectangle(corner, picture), region, pixels);
    }
}
