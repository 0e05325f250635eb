using System.Numerics;

namespace Detectors.Onnx.Drawing;

/// <summary>How a family of models wants its picture.</summary>
/// <param name="Scale">What levels from 0 to 255 are multiplied by.</param>
/// <param name="IsCentered">Whether the padding is on both sides, or only at the right and the bottom.</param>
/// <param name="Enlarges">Whether a small frame is scaled up for a model that takes any size.</param>
internal sealed record PixelConvention(bool IsBgr, float Scale, byte Padding, bool IsCentered, bool Enlarges = true)
{
    public static PixelConvention Ultralytics { get; } = new(IsBgr: false, Scale: 1 / 255f, Padding: 114, IsCentered: true);

    /// <summary>Whether the picture fills the input, losing its aspect.</summary>
    public bool IsStretched { get; init; }

    /// <summary>What is taken from each plane after scaling, in the order of the model's planes.</summary>
    public Vector3 Mean { get; init; }

    /// <summary>What each plane is then divided by.</summary>
    public Vector3 Deviation { get; init; } = Vector3.One;
}
