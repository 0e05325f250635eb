using System.Drawing;

namespace Detectors.Onnx.Sessions;

/// <summary>The picture that a model takes, as its file declares it. A side is null when the model leaves it free.</summary>
/// <param name="Multiple">What free sides must be a multiple of: the model's largest stride.</param>
internal sealed record ModelInput(int? Width, int? Height, int Multiple, bool IsHalf)
{
    public const int LargestSide = 4096;

    /// <summary>The smallest input of the declared kind that holds <paramref name="picture"/>.</summary>
    public Size SizeFor(Size picture) => new(Width ?? RoundUp(picture.Width), Height ?? RoundUp(picture.Height));

    public int RoundUp(int side) => (side + Multiple - 1) / Multiple * Multiple;
}
