using System.Numerics;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Rules;

/// <summary>The middle of a box's bottom edge, which is where the object touches the ground.</summary>
/// <param name="Position">In 0..1 coordinates.</param>
/// <param name="ObjectSize">The pixels that margins are shares of: a box jitters in proportion to its size.</param>
internal readonly record struct FootPoint(Vector2 Position, Vector2 PictureSize, float ObjectSize)
{
    // Someone cut off by the picture's border stands in a zone that is drawn up to that border.
    private const float Inset = 0.002f;

    // Even the smallest box jitters by a few pixels.
    private const float SmallestShareOfPicture = 0.1f;

    public Vector2 Pixels => Position * PictureSize;

    public static FootPoint Of(Box box, int pictureWidth, int pictureHeight)
    {
        var size = new Vector2(pictureWidth, pictureHeight);
        var position = Vector2.Clamp(new Vector2(box.CenterX, box.Bottom) / size, new(Inset), new(1 - Inset));
        float smallest = SmallestShareOfPicture * Math.Max(pictureWidth, pictureHeight);
        return new(position, size, MathF.Max(smallest, MathF.Max(box.Width, box.Height)));
    }
}
