using System.Numerics;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Video;

internal static class BoxExtensions
{
    public static Box MovedBy(this Box box, Vector2 shift) => box with { X = box.X + shift.X, Y = box.Y + shift.Y };
}
