using System.Numerics;

namespace Pipeline.Engine.Rules;

/// <summary>A closed outline in 0..1 coordinates.</summary>
internal sealed class Polygon(double[][] points)
{
    private readonly Segment[] _edges =
        [.. points.Select((point, i) => new Segment(Segment.Point(point), Segment.Point(points[(i + 1) % points.Length])))];

    public float Area => MathF.Abs(_edges.Sum(edge => Vector2.Cross(edge.From, edge.To))) / 2;

    public bool CrossesItself() => _edges.Any(edge => _edges.Any(edge.Crosses));

    /// <summary>A ray from a point inside meets the outline an odd number of times.</summary>
    public bool Contains(Vector2 point)
    {
        bool inside = false;
        foreach (var (from, to) in _edges)
        {
            inside ^= (from.Y > point.Y) != (to.Y > point.Y)
                && point.X < float.Lerp(from.X, to.X, (point.Y - from.Y) / (to.Y - from.Y));
        }

        return inside;
    }

    /// <summary>The pixels between a foot and the nearest edge.</summary>
    public float DistanceTo(FootPoint foot)
    {
        float nearest = float.PositiveInfinity;
        foreach (Segment edge in _edges)
        {
            nearest = MathF.Min(nearest, edge.Scale(foot.PictureSize).DistanceTo(foot.Pixels));
        }

        return nearest;
    }
}
