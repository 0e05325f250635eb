using System.Numerics;
using System.Runtime.CompilerServices;
using Pipeline.Abstractions;
using Plane = Pipeline.Abstractions.Plane;

namespace Pipeline.Engine.Imaging.Jpeg;

/// <summary>
/// Writes a frame as a baseline JPEG (ITU-T T.81) straight from its 4:2:0 planes. Skia's encoder needs RGB and
/// has no vector code on Linux, which made snapshots cost as much as tracking.
/// </summary>
internal static class JpegWriter
{
    private const int Side = BlockTransform.Side;

    public static byte[] Write(in Frame frame, int quality)
    {
        BlockTransform luma = BlockTransform.ForLuma(quality), chroma = BlockTransform.ForChroma(quality);
        using var output = new JpegBits();
        WriteHeader(output, frame.Width, frame.Height, luma, chroma);

        // Each unit of 16x16 pixels is four luma blocks and one of each chroma. A
        // block's mean is coded against the last of its plane.
        int lastY = 0, lastU = 0, lastV = 0;
        for (int top = 0; top < frame.Height; top += 2 * Side)
        {
            for (int left = 0; left < frame.Width; left += 2 * Side)
            {
                for (int block = 0; block < 4; block++)
                {
                    WriteBlock(output, luma, frame.Luma, left + block % 2 * Side, top + block / 2 * Side, ref lastY);
                }

                WriteBlock(output, chroma, frame.ChromaU, left / 2, top / 2, ref lastU);
                WriteBlock(output, chroma, frame.ChromaV, left / 2, top / 2, ref lastV);
            }
        }

        return output.Finish();
    }

    private static void WriteHeader(JpegBits output, int width, int height, BlockTransform luma, BlockTransform chroma)
    {
        const byte Jfif = 0xE0, QuantizationTables = 0xDB, BaselineFrame = 0xC0, HuffmanTables = 0xC4, Scan = 0xDA;
        output.Segment(Jfif, [.. "JFIF\0"u8, 1, 1, 0, 0, 1, 0, 1, 0, 0]);
        output.Segment(QuantizationTables, [0, .. luma.StepsInZigzag, 1, .. chroma.StepsInZigzag]);

        // Three components, each with its id, its sampling factors and its quantisation table.
        output.Segment(BaselineFrame,
            [8, (byte)(height >> 8), (byte)height, (byte)(width >> 8), (byte)width, 3, 1, 0x22, 0, 2, 0x11, 1, 3, 0x11, 1]);
        output.Segment(HuffmanTables, [0x00, .. HuffmanTable.Dc.Definition, 0x10, .. HuffmanTable.Ac.Definition]);
        output.Segment(Scan, [3, 1, 0, 2, 0, 3, 0, 0, 63, 0]);
    }

    [SkipLocalsInit]
    private static void WriteBlock(JpegBits output, BlockTransform transform, in Plane plane, int left, int top, ref int lastMean)
    {
        const int EndOfBlock = 0x00, SixteenZeros = 0xF0;
        Span<int> levels = stackalloc int[Side * Side];
        ulong remaining = transform.Quantize(plane, left, top, levels) & ~1UL;
        WriteLevel(output, HuffmanTable.Dc, zeros: 0, levels[0] - lastMean);
        lastMean = levels[0];

        int written = 0;
        for (; remaining != 0; remaining &= remaining - 1)
        {
            int next = BitOperations.TrailingZeroCount(remaining), zeros = next - written - 1;
            for (; zeros >= 16; zeros -= 16)
            {
                output.Add(HuffmanTable.Ac[SixteenZeros]);
            }

            WriteLevel(output, HuffmanTable.Ac, zeros, levels[BlockTransform.Zigzag[next]]);
            written = next;
        }

        if (written < levels.Length - 1)
        {
            output.Add(HuffmanTable.Ac[EndOfBlock]);
        }
    }

    /// <summary>
    /// A code for the run of zeros and the level's length in bits, then those bits; negative levels are inverted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteLevel(JpegBits output, HuffmanTable table, int zeros, int level)
    {
        int length = 32 - BitOperations.LeadingZeroCount((uint)Math.Abs(level));
        Code code = table[zeros << 4 | length];
        output.Add(new Code(code.Bits << length | (uint)(level + (level >> 31)) & ((1u << length) - 1), code.Length + length));
    }
}
