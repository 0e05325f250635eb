using System.Numerics;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Rules;

/// <summary>Where one camera's lines are. It never changes, so any thread may ask.</summary>
internal sealed class CountingLines(IEnumerable<LineSettings> lines)
{
    private readonly Segment[] _lines = [.. lines.Select(line => new Segment(Segment.Point(line.From), Segment.Point(line.To)))];

    /// <inheritdoc cref="Tracking.LineProximity"/>
    public bool IsNear(Box box, Vector2 step, in Frame frame)
    {
        var foot = FootPoint.Of(box, frame.Width, frame.Height);
        var path = new Segment(foot.Pixels, foot.Pixels + step);
        foreach (Segment unscaled in _lines)
        {
            Segment line = unscaled.Scale(foot.PictureSize);
            if (line.DistanceTo(foot.Pixels) < box.Width || line.Crosses(path))
            {
                return true;
            }
        }

        return false;
    }
}
