using Pipeline.Abstractions;

namespace Detectors.Onnx.Tracking;

/// <summary>How one box differs from another, in shares of the other's sides, so that it holds as both move and grow.</summary>
internal readonly record struct BoxOffset(float X, float Y, float Width, float Height)
{
    public static BoxOffset None { get; } = new(0, 0, 1, 1);

    public static BoxOffset Between(Box from, Box to) => new(
        (to.CenterX - from.CenterX) / from.Width,
        (to.CenterY - from.CenterY) / from.Height,
        to.Width / from.Width,
        to.Height / from.Height);

    public Box Apply(Box box) => this == None
        ? box
        : Box.FromCenter(box.CenterX + X * box.Width, box.CenterY + Y * box.Height, box.Width * Width, box.Height * Height);

    public Box Undo(Box box) => new BoxOffset(-X / Width, -Y / Height, 1 / Width, 1 / Height).Apply(box);
}
