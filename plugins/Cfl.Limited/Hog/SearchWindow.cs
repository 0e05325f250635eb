using System.Numerics;
using Pipeline.Abstractions;

namespace Cfl.Limited.Hog;

/// <summary>
/// The square that one track searched on one frame. Scratch memory records which window filled it, so that learning
/// can reuse the search's features, or extract them again if another track has overwritten them.
/// </summary>
/// <param name="Serial">Differs between any two windows, of any tracks.</param>
/// <param name="Center">In pixels.</param>
/// <param name="Cell">The pixels along a side of a feature cell.</param>
internal readonly record struct SearchWindow(long Serial, long FrameIndex, TimeSpan Time, Vector2 Center, float Cell)
{
    private static long _serials;

    public static SearchWindow At(in Frame frame, Vector2 center, float cell) =>
        new(Interlocked.Increment(ref _serials), frame.Index, frame.Timestamp, center, cell);

    public bool IsOn(in Frame frame) => Serial != 0 && FrameIndex == frame.Index && Time == frame.Timestamp;

    /// <summary>How far a point of the picture is from the centre, in cells.</summary>
    public Vector2 CellsTo(Vector2 point) => (point - Center) / Cell;

    /// <summary>This window if it is near enough to stand in for the one described, or else that one.</summary>
    public SearchWindow OrAt(in Frame frame, Vector2 center, float cell, float maxCells, float maxZoom) =>
        IsOn(frame) && CellsTo(center).Length() <= maxCells && MathF.Max(cell / Cell, Cell / cell) <= maxZoom
            ? this
            : At(frame, center, cell);

    /// <summary>The part of the picture that this many cells cover.</summary>
    public Box Cover(Vector2 cells) => Box.FromCenter(Center.X, Center.Y, cells.X * Cell, cells.Y * Cell);
}

/// <summary>The best place in a window.</summary>
/// <param name="Center">In pixels.</param>
/// <param name="Strength">The height of the response there, less a share of the distractor's.</param>
/// <param name="Score">The height plus the vote of the colours, by which two matches are compared.</param>
internal readonly record struct Match(
    SearchWindow Window, Vector2 Center, float Strength, float Score = 0, Distractor Distractor = default);

/// <summary>The second highest peak, and its height as a share of the highest.</summary>
internal readonly record struct Distractor(Vector2 Center, float Share);
