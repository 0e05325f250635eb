using System.Globalization;

namespace Pipeline.Abstractions;

/// <summary>An upright rectangle in pixels. Pixel (0, 0) covers the square from 0 to 1 on both axes.</summary>
/// <param name="X">The left edge.</param>
/// <param name="Y">The top edge.</param>
/// <param name="Width">The extent to the right of <paramref name="X"/>.</param>
/// <param name="Height">The extent below <paramref name="Y"/>.</param>
public readonly record struct Box(float X, float Y, float Width, float Height)
{
    /// <summary>The right edge.</summary>
    public float Right => X + Width;

    /// <summary>The bottom edge.</summary>
    public float Bottom => Y + Height;

    /// <summary>The middle between the left and right edges.</summary>
    public float CenterX => X + Width / 2;

    /// <summary>The middle between the top and bottom edges.</summary>
    public float CenterY => Y + Height / 2;

    /// <summary>Width times height.</summary>
    public float Area => Width * Height;

    /// <summary>Whether every number is finite and the box is not empty.</summary>
    public bool IsValid => float.IsFinite(Right) && float.IsFinite(Bottom) && Width > 0 && Height > 0;

    /// <summary>The box of the given size around a point.</summary>
    public static Box FromCenter(float x, float y, float width, float height) =>
        new(x - width / 2, y - height / 2, width, height);

    /// <summary>The part shared with <paramref name="other"/>; it has no area when there is none.</summary>
    public Box Intersect(Box other)
    {
        float left = MathF.Max(X, other.X), top = MathF.Max(Y, other.Y);
        float right = MathF.Min(Right, other.Right), bottom = MathF.Min(Bottom, other.Bottom);
        return new(left, top, MathF.Max(0, right - left), MathF.Max(0, bottom - top));
    }

    /// <summary>The smallest box that holds both this one and <paramref name="other"/>.</summary>
    public Box Union(Box other)
    {
        float left = MathF.Min(X, other.X), top = MathF.Min(Y, other.Y);
        return new(left, top, MathF.Max(Right, other.Right) - left, MathF.Max(Bottom, other.Bottom) - top);
    }

    /// <summary>Intersection over union: 0 for boxes apart, 1 for equal ones.</summary>
    public float IoU(Box other)
    {
        float shared = Intersect(other).Area;
        return shared > 0 ? MathF.Min(1, shared / (Area + other.Area - shared)) : 0;
    }

    /// <summary>Another name for <see cref="IoU"/>.</summary>
    public float Overlap(Box other) => IoU(other);

    /// <summary>The distance between the two centres.</summary>
    public float DistanceTo(Box other) => float.Hypot(CenterX - other.CenterX, CenterY - other.CenterY);

    /// <summary>The same box in a picture that is resized by these factors.</summary>
    public Box Scale(float x, float y) => new(X * x, Y * y, Width * x, Height * y);

    /// <summary>The box as <c>x,y,w,h</c>, with up to two decimals.</summary>
    public override string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"{X:0.##},{Y:0.##},{Width:0.##},{Height:0.##}");
}
