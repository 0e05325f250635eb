using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Imaging.Jpeg;

/// <summary>Turns 8x8 pixels in video range into JPEG's quantised cosine coefficients, a row to a vector.</summary>
internal sealed class BlockTransform
{
    public const int Side = 8;

    // The example tables of T.81, annex K.1, which are those for a quality of 50.
    private static readonly byte[] LumaSteps =
    [
        16, 11, 10, 16, 24, 40, 51, 61, 12, 12, 14, 19, 26, 58, 60, 55, 14, 13, 16, 24, 40, 57, 69, 56, 14, 17, 22, 29,
        51, 87, 80, 62,
        18, 22, 37, 56, 68, 109, 103, 77, 24, 35, 55, 64, 81, 104, 113, 92, 49, 64, 78, 87, 103, 121, 120, 101, 72, 92, 95, 98,
        112, 100, 103, 99,
    ];

    private static readonly byte[] ChromaSteps =
    [
        17, 18, 24, 47, 99, 99, 99, 99, 18, 21, 26, 66, 99, 99, 99, 99, 24, 26, 56, 99, 99, 99, 99, 99, 47, 66,
        .. Enumerable.Repeat((byte)99, 38),
    ];

    /// <summary>At x * 8 + u: the cosine of frequency u at pixel x.</summary>
    private static readonly float[] Cosines =
    [
        .. from x in Enumerable.Range(0, Side)
           from u in Enumerable.Range(0, Side)
           select MathF.Cos((2 * x + 1) * u * MathF.PI / (2 * Side)) * MathF.Sqrt((u == 0 ? 1f : 2f) / Side),
    ];

    private readonly float[] _inverseSteps;
    private readonly float _middle;
    private readonly float _gain;

    private BlockTransform(byte[] steps, int quality, int lowest, int highest)
    {
        // The scale of quality that libjpeg made customary.
        int percent = quality < 50 ? 5000 / quality : 200 - 2 * quality;
        int[] scaled = [.. steps.Select(step => Math.Clamp((step * percent + 50) / 100, 1, 255))];
        _inverseSteps = [.. scaled.Select(step => 1f / step)];
        StepsInZigzag = [.. Zigzag.Select(index => (byte)scaled[index])];
        _middle = (lowest + highest) / 2f;
        _gain = 255f / (highest - lowest);
    }

    /// <summary>The order in which coefficients are written: along the diagonals, back and forth.</summary>
    public static int[] Zigzag { get; } =
        [.. Enumerable.Range(0, Side * Side).OrderBy(i => i / Side + i % Side)
            .ThenBy(i => (i / Side + i % Side) % 2 == 0 ? i % Side : i / Side)];

    public byte[] StepsInZigzag { get; }

    /// <summary>For a row and a bit for each of its levels: those bits at their places in the zigzag.</summary>
    private static ulong[] ZigzagBits { get; } =
    [
        .. from v in Enumerable.Range(0, Side)
           let places = Enumerable.Range(0, Side).Select(u => Array.IndexOf(Zigzag, v * Side + u)).ToArray()
           from found in Enumerable.Range(0, 1 << Side)
           select places.Where((_, u) => (found >> u & 1) == 1).Aggregate(0UL, (bits, place) => bits | 1UL << place),
    ];

    public static BlockTransform ForLuma(int quality) => new(LumaSteps, quality, 16, 235);

    public static BlockTransform ForChroma(int quality) => new(ChromaSteps, quality, 16, 240);

    /// <summary>
    /// Fills <paramref name="levels"/> row by row. The plane's edge is repeated where the block reaches past it.
    /// </summary>
    /// <returns>A bit for each level that is not zero, at its place in the zigzag.</returns>
    [SkipLocalsInit]
    public ulong Quantize(in Plane plane, int left, int top, Span<int> levels)
    {
        // Down the columns first. Even frequencies see only the sums of mirrored rows, and odd ones only the differences.
        ReadOnlySpan<byte> pixels = plane.Pixels;
        Span<Vector256<float>> folded = stackalloc Vector256<float>[Side];
        for (int y = 0; y < Side / 2; y++)
        {
            Vector256<float> upper =
                FullRange(pixels.Slice(Math.Min(top + y, plane.Height - 1) * plane.Stride, plane.Width), left);
            Vector256<float> lower =
                FullRange(pixels.Slice(Math.Min(top + Side - 1 - y, plane.Height - 1) * plane.Stride, plane.Width), left);
            folded[2 * y] = upper + lower;
            folded[2 * y + 1] = upper - lower;
        }

        ReadOnlySpan<float> cosines = Cosines;
        Span<float> columns = stackalloc float[Side * Side];
        for (int v = 0; v < Side; v++)
        {
            int odd = v & 1;
            (folded[odd] * cosines[v] + folded[2 + odd] * cosines[Side + v]
                + (folded[4 + odd] * cosines[2 * Side + v] + folded[6 + odd] * cosines[3 * Side + v])).CopyTo(
                    columns[(v * Side)..]);
        }

        // Then along the rows. The weights are read from memory, where one load fills a vector with each.
        ReadOnlySpan<Vector256<float>> waves = MemoryMarshal.Cast<float, Vector256<float>>(cosines)[..Side];
        ulong nonZero = 0;
        for (int v = 0; v < Side; v++)
        {
            ReadOnlySpan<float> weights = columns.Slice(v * Side, Side);
            Vector256<float> frequencies =
                waves[0] * weights[0] + waves[1] * weights[1] + (waves[2] * weights[2] + waves[3] * weights[3])
                + (waves[4] * weights[4] + waves[5] * weights[5] + (waves[6] * weights[6] + waves[7] * weights[7]));
            Vector256<int> row = Vector256.ConvertToInt32Native(
                Vector256.Round(frequencies * Vector256.Create(_inverseSteps, v * Side)));
            row.CopyTo(levels[(v * Side)..]);
            nonZero |= ZigzagBits[v << Side | (int)(~Vector256.IsZero(row)).ExtractMostSignificantBits()];
        }

        return nonZero;
    }

    /// <summary>Eight pixels from -128 to 127. The limits keep every level within the bits that the codes allow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<float> FullRange(ReadOnlySpan<byte> row, int left)
    {
        ulong pixels = left + Side <= row.Length ? MemoryMarshal.Read<ulong>(row[left..]) : AtEdge(row, left);
        var (low, high) = Vector128.Widen(Vector128.WidenLower(Vector128.CreateScalar(pixels).AsByte()));
        Vector256<float> values =
            (Vector256.ConvertToSingle(Vector256.Create(low, high).AsInt32()) - Vector256.Create(_middle)) * _gain;
        return Vector256.ClampNative(values, Vector256.Create(-128f), Vector256.Create(127f));
    }

    private static ulong AtEdge(ReadOnlySpan<byte> row, int left)
    {
        Span<byte> pixels = stackalloc byte[Side];
        for (int x = 0; x < Side; x++)
        {
            pixels[x] = row[Math.Min(left + x, row.Length - 1)];
        }

        return MemoryMarshal.Read<ulong>(pixels);
    }
}
