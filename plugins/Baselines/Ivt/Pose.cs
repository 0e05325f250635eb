using Pipeline.Abstractions;

namespace Baselines.Ivt;

/// <summary>
/// An affine warp of a box: its centre's movement in pixels, factors on its sides, a turn in radians and a shear.
/// </summary>
internal readonly record struct Pose(float X, float Y, float Width, float Height, float Angle, float Skew)
{
    public static Pose Identity => new(0, 0, 1, 1, 0, 0);

    /// <summary>The upright box with this pose's centre and sides.</summary>
    public Box Apply(Box box) => Box.FromCenter(box.CenterX + X, box.CenterY + Y, box.Width * Width, box.Height * Height);

    /// <summary>The same pose, relative to the box that <paramref name="origin"/> gives.</summary>
    public Pose RelativeTo(Pose origin) =>
        new(X - origin.X, Y - origin.Y, Width / origin.Width, Height / origin.Height, Angle, Skew);
}
