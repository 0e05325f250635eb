using Pipeline.Abstractions;
using SkiaSharp;

namespace Pipeline.Engine.Imaging;

/// <summary>Loads one picture without starting FFmpeg.</summary>
internal static class StillPicture
{
    private const long MaxPixels = 64_000_000;

    /// <summary>The picture upright, as a grey frame in video range: the levels that a video of it would have.</summary>
    /// <exception cref="InputException">
    /// The file is missing, damaged, too large, or not a JPEG, PNG, WebP, BMP or GIF.
    /// </exception>
    public static Frame LoadGrey(string path)
    {
        using FileStream file = Open(path);
        using SKCodec codec = SKCodec.Create(file)
            ?? throw new InputException($"{path}: not a picture that can be read. Save it as JPEG or PNG.");
        (int width, int height) = (codec.Info.Width, codec.Info.Height);
        if ((long)width * height > MaxPixels)
        {
            throw new InputException(
                $"{path}: {width}x{height} is over the limit of {MaxPixels / 1_000_000} megapixels. Scale it down.");
        }

        var layout = new SKImageInfo(width, height, SKColorType.Rgba8888, SKAlphaType.Premul);
        if (codec.GetPixels(layout, out byte[] rgba) != SKCodecResult.Success)
        {
            throw new InputException($"{path}: the picture is damaged or cut short. Replace it.");
        }

        return Upright(rgba, width, height, codec.EncodedOrigin);
    }

    private static FileStream Open(string path)
    {
        try
        {
            return File.OpenRead(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                File.Exists(path) ? $"{path}: {error.Message}" : $"{path}: no such file. Check the path.", error);
        }
    }

    // An EXIF origin names the sides of the upright picture where the stored first row and first column belong.
    private static Frame Upright(byte[] rgba, int storedWidth, int storedHeight, SKEncodedOrigin origin)
    {
        bool transposed = origin >= SKEncodedOrigin.LeftTop;
        bool fromRight = origin is SKEncodedOrigin.TopRight or SKEncodedOrigin.BottomRight
            or SKEncodedOrigin.RightTop or SKEncodedOrigin.RightBottom;
        bool fromBottom = origin is SKEncodedOrigin.BottomRight or SKEncodedOrigin.BottomLeft
            or SKEncodedOrigin.RightBottom or SKEncodedOrigin.LeftBottom;
        (int width, int height) = transposed ? (storedHeight, storedWidth) : (storedWidth, storedHeight);
        byte[] pixels = new byte[Frame.PackedLength(width, height)];
        pixels.AsSpan(width * height).Fill(128);
        for (int y = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++)
            {
                int across = fromRight ? width - 1 - x : x, down = fromBottom ? height - 1 - y : y;
                int at = 4 * (transposed ? across * storedWidth + down : down * storedWidth + across);
                pixels[y * width + x] = Color.FromRgb(rgba[at], rgba[at + 1], rgba[at + 2]).Y;
            }
        }

        return Frame.FromPacked(pixels, width, height, 0, TimeSpan.Zero);
    }
}
