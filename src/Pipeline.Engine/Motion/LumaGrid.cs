using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pipeline.Abstractions;
using Plane = Pipeline.Abstractions.Plane;

namespace Pipeline.Engine.Motion;

/// <summary>A frame's brightness as the means of square cells, for frames of one size.</summary>
internal sealed class LumaGrid
{
    private const int PixelsPerWord = 8;
    private const int SampledRows = 4;
    private const int MostCells = 240 * 135;

    private readonly ulong[] _sums;

    public LumaGrid(int frameWidth, int frameHeight)
    {
        CellSize = PixelsPerWord * (int)Math.Ceiling(Math.Sqrt((double)frameWidth * frameHeight / MostCells) / PixelsPerWord);
        Width = frameWidth / CellSize;
        Height = frameHeight / CellSize;
        Values = new float[Width * Height];
        _sums = new ulong[Width * CellSize / PixelsPerWord];
    }

    public int CellSize { get; }

    public int Width { get; }

    public int Height { get; }

    public float[] Values { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(in Plane luma)
    {
        // Eight pixels are added at once, as four 16-bit sums in a word. The multiplication then adds those four.
        const ulong EachLane = 0x0001_0001_0001_0001;
        int words = CellSize / PixelsPerWord, rowStep = CellSize / SampledRows;
        float toMean = 1f / (SampledRows * CellSize);
        Span<ulong> sums = _sums;
        for (int y = 0; y < Height; y++)
        {
            sums.Clear();
            for (int row = 0; row < SampledRows; row++)
            {
                ReadOnlySpan<ulong> pixels =
                    MemoryMarshal.Cast<byte, ulong>(luma.Row(y * CellSize + row * rowStep))[..sums.Length];
                AddPairs(pixels, sums);
            }

            Span<float> cells = Values.AsSpan(y * Width, Width);
            for (int x = 0, word = 0; x < cells.Length; x++)
            {
                int sum = 0;
                for (int end = word + words; word < end; word++)
                {
                    sum += (int)(sums[word] * EachLane >> 48);
                }

                cells[x] = sum * toMean;
            }
        }
    }

    /// <summary>The cells that <paramref name="box"/> touches; the right and bottom are not included.</summary>
    public (int Left, int Top, int Right, int Bottom) CellsOf(Box box) => (
        (int)Math.Clamp(box.X / CellSize, 0, Width),
        (int)Math.Clamp(box.Y / CellSize, 0, Height),
        (int)Math.Clamp(MathF.Ceiling(box.Right / CellSize), 0, Width),
        (int)Math.Clamp(MathF.Ceiling(box.Bottom / CellSize), 0, Height));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddPairs(ReadOnlySpan<ulong> pixels, Span<ulong> sums)
    {
        const ulong EvenBytes = 0x00FF_00FF_00FF_00FF;
        ReadOnlySpan<Vector<ulong>> widePixels = MemoryMarshal.Cast<ulong, Vector<ulong>>(pixels);
        Span<Vector<ulong>> wideSums = MemoryMarshal.Cast<ulong, Vector<ulong>>(sums);
        var even = new Vector<ulong>(EvenBytes);
        for (int i = 0; i < wideSums.Length; i++)
        {
            wideSums[i] += (widePixels[i] & even) + (widePixels[i] >>> 8 & even);
        }

        for (int i = wideSums.Length * Vector<ulong>.Count; i < sums.Length; i++)
        {
            sums[i] += (pixels[i] & EvenBytes) + (pixels[i] >> 8 & EvenBytes);
        }
    }
}
