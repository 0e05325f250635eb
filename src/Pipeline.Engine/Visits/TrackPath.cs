using System.Numerics;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Visits;

/// <summary>A track's boxes over time, in bounded memory. It drops the points that their neighbours predict best.</summary>
internal sealed class TrackPath
{
    public const int MostPoints = 256;

    // As a share of the box's size: less than a box jitters by.
    private const float Tolerance = 0.04f;

    private readonly List<PathPoint> _points = [];

    public void Add(long unixMilliseconds, Box box)
    {
        if (_points.Count == 2 * MostPoints)
        {
            Simplify();
        }

        // The clock may be set back.
        _points.Add(new PathPoint(
            _points is [.., var last] ? Math.Max(unixMilliseconds, last.UnixMilliseconds + 1) : unixMilliseconds, box));
    }

    public PathPoint[] ToArray()
    {
        Simplify();
        return [.. _points];
    }

    // Douglas and Peucker's method, with the worst stretch split first so that it can stop at any number of points.
    private void Simplify()
    {
        if (_points.Count <= 2)
        {
            return;
        }

        List<int> kept = [0, _points.Count - 1];
        var stretches = new PriorityQueue<(int From, int Worst, int To), float>();
        Consider(0, _points.Count - 1);
        while (kept.Count < MostPoints && stretches.TryDequeue(out var stretch, out _))
        {
            kept.Add(stretch.Worst);
            Consider(stretch.From, stretch.Worst);
            Consider(stretch.Worst, stretch.To);
        }

        kept.Sort();
        for (int i = 0; i < kept.Count; i++)
        {
            _points[i] = _points[kept[i]];
        }

        _points.RemoveRange(kept.Count, _points.Count - kept.Count);

        void Consider(int from, int to)
        {
            (int Index, float Error) worst = (from, Tolerance);
            for (int i = from + 1; i < to; i++)
            {
                float error = ErrorOf(_points[from], _points[i], _points[to]);
                worst = error > worst.Error ? (i, error) : worst;
            }

            if (worst.Index != from)
            {
                stretches.Enqueue((from, worst.Index, to), -worst.Error);
            }
        }
    }

    private static float ErrorOf(PathPoint before, PathPoint point, PathPoint after)
    {
        float share =
            (float)(point.UnixMilliseconds - before.UnixMilliseconds) / (after.UnixMilliseconds - before.UnixMilliseconds);
        Vector4 error = Vector4.Abs(Vector4.Lerp(EdgesOf(before.Box), EdgesOf(after.Box), share) - EdgesOf(point.Box));
        return MathF.Max(MathF.Max(error.X, error.Y), MathF.Max(error.Z, error.W)) / MathF.Max(point.Box.Width, point.Box.Height);
    }

    private static Vector4 EdgesOf(Box box) => new(box.X, box.Y, box.Right, box.Bottom);
}
