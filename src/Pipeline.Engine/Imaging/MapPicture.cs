using Pipeline.Abstractions;
using SkiaSharp;

namespace Pipeline.Engine.Imaging;

internal enum MapColors
{
    /// <summary>Black for the least value, white for the greatest: for patches.</summary>
    Grey,

    /// <summary>Grey with zero in the middle: for filters.</summary>
    Signed,

    /// <summary>From dark blue through red to pale yellow: for responses.</summary>
    Heat,
}

/// <summary>Shows a grid of numbers as a picture, one pixel for each.</summary>
internal static class MapPicture
{
    private static readonly SKColor[] Greys = [SKColors.Black, SKColors.White];
    private static readonly SKColor[] Heat =
        [new(8, 8, 36), new(84, 24, 120), new(196, 56, 96), new(250, 144, 40), new(255, 250, 190)];

    public static byte[] Png(ValueMap map, MapColors colors = MapColors.Grey)
    {
        ReadOnlySpan<float> values = map.Values.Span[..(map.Width * map.Height)];
        double least = double.MaxValue, greatest = double.MinValue;
        foreach (float value in values)
        {
            (least, greatest) = float.IsFinite(value) ? (Math.Min(least, value), Math.Max(greatest, value)) : (least, greatest);
        }

        if (colors == MapColors.Signed)
        {
            greatest = Math.Max(greatest, -least);
            least = -greatest;
        }

        uint[] pixels = new uint[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            double share = float.IsFinite(values[i]) && greatest > least ? (values[i] - least) / (greatest - least) : 0.5;
            pixels[i] = Blend(colors == MapColors.Heat ? Heat : Greys, share);
        }

        return RgbaPicture.Encode(pixels, map.Width, map.Height, SKEncodedImageFormat.Png, quality: 100);
    }

    private static uint Blend(SKColor[] stops, double share)
    {
        double position = share * (stops.Length - 1);
        int stop = Math.Min((int)position, stops.Length - 2);
        (SKColor from, SKColor to) = (stops[stop], stops[stop + 1]);
        return 0xFF000000 | Mix(from.Blue, to.Blue) << 16 | Mix(from.Green, to.Green) << 8 | Mix(from.Red, to.Red);

        uint Mix(byte low, byte high) => (uint)Math.Round(double.Lerp(low, high, position - stop));
    }
}
