using System.Numerics;

namespace Pipeline.Engine.Imaging;

/// <summary>A zone or a line to draw on a picture.</summary>
/// <param name="Points">From 0 to 1 across the whole frame. Two make a line, and more a closed polygon.</param>
internal sealed record Outline(string Name, IReadOnlyList<Vector2> Points);
