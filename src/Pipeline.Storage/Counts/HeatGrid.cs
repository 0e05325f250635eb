using System.Numerics;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Visits;

namespace Pipeline.Storage.Counts;

/// <summary>The cells that a picture of any shape is divided into. Stored heat maps depend on their number.</summary>
internal static class HeatGrid
{
    public const int Columns = 64;
    public const int Rows = 36;

    /// <summary>
    /// The cells that a track's foot point passed through, and when it first did. Each comes once, so that standing in a
    /// cell for a day weighs no more than walking through it.
    /// </summary>
    public static IEnumerable<(int Cell, long TimeMs)> CellsAlong(VisitTrace trace)
    {
        if (trace.Width <= 0 || trace.Height <= 0)
        {
            yield break;
        }

        HashSet<int> seen = [];
        for (int i = 0; i < trace.Path.Count; i++)
        {
            PathPoint from = trace.Path[Math.Max(0, i - 1)], to = trace.Path[i];
            Vector2 start = Place(from), end = Place(to);
            int steps = 1 + (int)(2 * Vector2.Distance(start, end));
            for (int step = 1; step <= steps; step++)
            {
                Vector2 place = Vector2.Lerp(start, end, (float)step / steps);
                int cell = (int)place.Y * Columns + (int)place.X;
                if (seen.Add(cell))
                {
                    yield return (cell, from.UnixMilliseconds + (to.UnixMilliseconds - from.UnixMilliseconds) * step / steps);
                }
            }
        }

        Vector2 Place(PathPoint point) =>
            FootPoint.Of(point.Box, trace.Width, trace.Height).Position * new Vector2(Columns, Rows);
    }
}
