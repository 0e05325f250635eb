using System.Numerics;
using System.Runtime.InteropServices;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Video;

/// <summary>Re-expresses video-range YUV in another colour matrix, so that it shows the same red, green and blue.</summary>
/// <remarks>
/// Greys are the same in every matrix, so each of Y, U and V only changes by a weighted sum of U and V. The weights are small,
/// which lets the sums be taken in 16 bits.
/// </remarks>
internal readonly struct ColorConversion
{
    private const int FractionBits = 9;
    private const double LumaRange = 219, ChromaRange = 224;

    private readonly Change _y, _u, _v;

    public ColorConversion(ColorMatrix from, ColorMatrix to)
    {
        var ofU = Convert(1, 0, from, to);
        var ofV = Convert(0, 1, from, to);
        _y = new Change(ofU.Y * LumaRange / ChromaRange, ofV.Y * LumaRange / ChromaRange);
        _u = new Change(ofU.U - 1, ofV.U);
        _v = new Change(ofU.V, ofV.V - 1);
    }

    /// <summary>Converts a packed <c>yuv420p</c> picture in place.</summary>
    public static void Apply(Span<byte> packed, int width, int height, ColorMatrix from, ColorMatrix to)
    {
        if (from == to)
        {
            return;
        }

        var conversion = new ColorConversion(from, to);
        int halfWidth = (width + 1) / 2, halfHeight = (height + 1) / 2;
        Span<byte> u = packed[(width * height)..], v = u[(halfWidth * halfHeight)..];
        for (int row = 0; row < halfHeight; row++)
        {
            conversion.ApplyToRows(
                packed.Slice(2 * row * width, width),
                2 * row + 1 < height ? packed.Slice((2 * row + 1) * width, width) : [],
                u.Slice(row * halfWidth, halfWidth),
                v.Slice(row * halfWidth, halfWidth));
        }
    }

    /// <summary>What players assume for video with no tag: BT.709 from 720p up, however it is turned, and BT.601 below.</summary>
    public static ColorMatrix UsualMatrix(int width, int height) =>
        Math.Max(width, height) >= 1280 || Math.Min(width, height) > 576 ? ColorMatrix.Bt709 : ColorMatrix.Bt601;

    public (byte Y, byte U, byte V) Apply(byte y, byte u, byte v) => (_y.Add(y, u, v), _u.Add(u, u, v), _v.Add(v, u, v));

    private static (double Red, double Blue) LumaWeights(ColorMatrix matrix) => matrix switch
    {
        ColorMatrix.Bt709 => (0.2126, 0.0722),
        ColorMatrix.Bt2020 => (0.2627, 0.0593),
        _ => (0.299, 0.114),
    };

    // Through red, green and blue, for a colour whose luma is zero.
    private static (double Y, double U, double V) Convert(double u, double v, ColorMatrix from, ColorMatrix to)
    {
        var (old, wanted) = (LumaWeights(from), LumaWeights(to));
        double red = 2 * (1 - old.Red) * v, blue = 2 * (1 - old.Blue) * u;
        double green = -(old.Red * red + old.Blue * blue) / (1 - old.Red - old.Blue);
        double y = wanted.Red * red + (1 - wanted.Red - wanted.Blue) * green + wanted.Blue * blue;
        return (y, (blue - y) / (2 * (1 - wanted.Blue)), (red - y) / (2 * (1 - wanted.Red)));
    }

    private static Vector<short> ToByteRange(Vector<short> values) =>
        Vector.Clamp(values, Vector<short>.Zero, new Vector<short>(255));

    // A 16-bit lane holds the two pixels that share one chroma sample.
    private static void AddToPairs(Span<byte> luma, Vector<short> change)
    {
        Vector<short> pairs = MemoryMarshal.Read<Vector<short>>(luma);
        pairs = ToByteRange((pairs & new Vector<short>(255)) + change) | ToByteRange((pairs >>> 8) + change) << 8;
        MemoryMarshal.Write(luma, pairs);
    }

    private void ApplyToRows(Span<byte> upper, Span<byte> lower, Span<byte> u, Span<byte> v)
    {
        int x = 0;
        for (; 2 * (x + Vector<byte>.Count) <= upper.Length; x += Vector<byte>.Count)
        {
            Vector.Widen(new Vector<byte>(u[x..]), out Vector<ushort> leftU, out Vector<ushort> rightU);
            Vector.Widen(new Vector<byte>(v[x..]), out Vector<ushort> leftV, out Vector<ushort> rightV);
            ApplyToVector(upper, lower, 2 * x, ref leftU, ref leftV);
            ApplyToVector(upper, lower, 2 * x + Vector<byte>.Count, ref rightU, ref rightV);
            Vector.Narrow(leftU, rightU).CopyTo(u[x..]);
            Vector.Narrow(leftV, rightV).CopyTo(v[x..]);
        }

        for (int pixel = 2 * x; pixel < upper.Length; pixel++)
        {
            upper[pixel] = _y.Add(upper[pixel], u[pixel / 2], v[pixel / 2]);
            if (!lower.IsEmpty)
            {
                lower[pixel] = _y.Add(lower[pixel], u[pixel / 2], v[pixel / 2]);
            }
        }

        for (; x < u.Length; x++)
        {
            (_, u[x], v[x]) = Apply(0, u[x], v[x]);
        }
    }

    private void ApplyToVector(Span<byte> upper, Span<byte> lower, int pixel, ref Vector<ushort> us, ref Vector<ushort> vs)
    {
        Vector<short> u = Vector.AsVectorInt16(us), v = Vector.AsVectorInt16(vs), lumaChange = _y.Of(u, v);
        AddToPairs(upper[pixel..], lumaChange);
        if (!lower.IsEmpty)
        {
            AddToPairs(lower[pixel..], lumaChange);
        }

        us = Vector.AsVectorUInt16(ToByteRange(u + _u.Of(u, v)));
        vs = Vector.AsVectorUInt16(ToByteRange(v + _v.Of(u, v)));
    }

    /// <summary>How much one channel changes for each step of U and of V away from grey.</summary>
    private readonly struct Change(double perU, double perV)
    {
        private const short Half = 1 << (FractionBits - 1);

        private readonly short _perU = (short)Math.Round(perU * (1 << FractionBits));
        private readonly short _perV = (short)Math.Round(perV * (1 << FractionBits));

        public byte Add(byte value, byte u, byte v) =>
            (byte)Math.Clamp(value + (((u - 128) * _perU + (v - 128) * _perV + Half) >> FractionBits), 0, 255);

        public Vector<short> Of(Vector<short> u, Vector<short> v) =>
            ((u - new Vector<short>(128)) * _perU + (v - new Vector<short>(128)) * _perV + new Vector<short>(Half))
                >> FractionBits;
    }
}
