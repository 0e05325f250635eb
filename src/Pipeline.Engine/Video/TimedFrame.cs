using System.Numerics;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Video;

/// <summary>A frame on the scene's clock, which follows the timestamps but never runs backwards.</summary>
/// <param name="Now">In seconds.</param>
internal readonly record struct TimedFrame(Frame Frame, double Now)
{
    /// <summary>How far the camera's own motion has moved the picture since the frame before, in pixels.</summary>
    public Vector2 CameraShift { get; init; }

    /// <summary>The picture has lost most of its detail, so that an object which is not found may still be there.</summary>
    public bool IsObscured { get; init; }

    /// <summary>The share of <paramref name="box"/> that lies in the picture.</summary>
    public float VisibleShare(Box box) => box.Intersect(Frame.Bounds).Area / box.Area;

    /// <summary>Whether a box could belong to something in or near the picture.</summary>
    public bool IsPlausible(Box box)
    {
        const int Pictures = 16;
        float limit = Pictures * Math.Max(Frame.Width, Frame.Height);
        return box.IsValid && box.Area > 0 && MathF.Max(box.Width, box.Height) <= limit
            && MathF.Max(MathF.Abs(box.X), MathF.Abs(box.Y)) <= limit;
    }
}
