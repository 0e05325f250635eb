using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;

namespace Engine.Tests.Rules;

/// <summary>Rules on a 1000x500 source that is processed at a far smaller size, at ten frames a second.</summary>
internal sealed class Stage(RuleSettings settings)
{
    private static readonly Frame Picture =
        Frame.FromPacked(new byte[Frame.PackedLength(4, 2)], 4, 2, 0, TimeSpan.Zero) with
        {
            SourceWidth = 1000,
            SourceHeight = 500,
        };

    private int _frames;

    public SceneRules Rules { get; } = new(settings);

    public List<RuleEvent> Seen { get; } = [];

    /// <summary>The zone and line events so far, a word each.</summary>
    public string Story =>
        string.Join(' ', Seen.Where(o => (o.Zone ?? o.Line) is not null).Select(o => o.Direction ?? o.Type[5..]));

    public static double[][] Rectangle(double left, double top, double right, double bottom) =>
        [[left, top], [right, top], [right, bottom], [left, bottom]];

    /// <summary>Someone 100 pixels tall whose feet are at this point.</summary>
    public static TrackSnapshot At(float x, float y, TrackState state = TrackState.Active, long id = 1, string kind = "person") =>
        new(id, state, new Box(x - 20, y - 100, 40, 100), 0.9f, kind, IsManual: false);

    public Stage Show(params TrackSnapshot[] tracks)
    {
        Rules.Evaluate(Picture with { Timestamp = TimeSpan.FromMilliseconds(100 * _frames++) }, tracks, Seen);
        return this;
    }

    public Stage Walk(params IEnumerable<(float X, float Y)> feet)
    {
        foreach (var (x, y) in feet)
        {
            Show(At(x, y));
        }

        return this;
    }
}
