using System.Numerics;
using Pipeline.Abstractions;

namespace Detectors.Basic.Motion;

/// <summary>The square cells that a frame is reduced to. Pixels left over at the right and the bottom belong to none.</summary>
internal readonly record struct CellGrid(int FrameWidth, int FrameHeight, int CellSize)
{
    // The sum of a cell's sampled pixels must fit in 16 bits.
    private const int LargestCell = 64;

    public int Width { get; } = FrameWidth / CellSize;

    public int Height { get; } = FrameHeight / CellSize;

    public int Count => Width * Height;

    public Box Bounds => new(0, 0, Width, Height);

    /// <summary>A cell's side is even, so that it covers whole chroma pixels.</summary>
    public static CellGrid Cover(int frameWidth, int frameHeight, int resolution)
    {
        int size = 2 * (int)Math.Ceiling(Math.Max(frameWidth, frameHeight) / (2.0 * resolution));
        return new CellGrid(frameWidth, frameHeight, Math.Min(size, LargestCell));
    }

    /// <summary>A value for each cell, row by row, padded so that vector loops need no tail.</summary>
    public T[] NewPlane<T>() => new T[(Count + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count];
}
