using System.Numerics;
using Pipeline.Abstractions;
using Pipeline.Engine.Tracking;

namespace Pipeline.Engine.Rules;

/// <summary>
/// Counts crossings of one finite line. A track changes sides only when it is a margin past the line, and that
/// counts only if its steps over the line between the two ends add up to a crossing.
/// </summary>
internal sealed class LineRule(string name, LineSettings settings)
{
    private readonly Dictionary<long, Approach> _approaches = [];
    private LineSettings _settings = settings;
    private Segment _line = Between(settings);

    public string Name => name;

    public void Apply(LineSettings changed)
    {
        // A line that is moved over someone has not been crossed.
        if (Between(changed) != _line)
        {
            _approaches.Clear();
        }

        _settings = changed;
        _line = Between(changed);
    }

    public void Evaluate(TrackSnapshot track, FootPoint foot, List<RuleEvent> into)
    {
        Segment line = _line.Scale(foot.PictureSize);
        float offset = line.Offset(foot.Pixels);
        int side = Side(offset);
        if (!_approaches.TryGetValue(track.Id, out Approach approach))
        {
            approach = new Approach(side, foot.Position, NetSteps: 0);
        }

        Vector2 before = approach.Position * foot.PictureSize;
        float offsetBefore = line.Offset(before);
        int netSteps = approach.NetSteps;
        if (Side(offsetBefore) != side)
        {
            Vector2 meeting = Vector2.Lerp(before, foot.Pixels, offsetBefore / (offsetBefore - offset));
            netSteps += line.Progress(meeting) is >= 0 and <= 1 ? side : 0;
        }

        if (MathF.Abs(offset) <= _settings.Margin * foot.ObjectSize)
        {
            _approaches[track.Id] = new Approach(approach.Side, foot.Position, netSteps);
            return;
        }

        _approaches[track.Id] = new Approach(side, foot.Position, NetSteps: 0);
        if (side != approach.Side && Math.Sign(netSteps) == side && Counts(side) && _settings.AppliesTo(track.Class))
        {
            string direction = side > 0 ? CrossingDirections.Forward : CrossingDirections.Backward;
            into.Add(new RuleEvent(EventTypes.LineCrossed, track) { Line = name, Direction = direction });
        }
    }

    public void Forget(long trackId) => _approaches.Remove(trackId);

    private static Segment Between(LineSettings ends) => new(Segment.Point(ends.From), Segment.Point(ends.To));

    private static int Side(float offset) => offset >= 0 ? 1 : -1;

    private bool Counts(int side) => _settings.Direction != (side > 0 ? CountedDirection.Backward : CountedDirection.Forward);

    /// <param name="Side">Where the track last was for certain.</param>
    /// <param name="NetSteps">Forward less backward steps over the line since then.</param>
    private readonly record struct Approach(int Side, Vector2 Position, int NetSteps);
}
