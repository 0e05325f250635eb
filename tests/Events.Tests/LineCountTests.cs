using System.Numerics;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;
using Pipeline.Text;

namespace Events.Tests;

public sealed class LineCountTests(ITestOutputHelper output)
{
    private const int Width = 768;
    private const int Height = 576;

    private static readonly RuleSettings Lines = new()
    {
        Lines =
        {
            ["vertical"] = new() { From = [0.5, 0.2], To = [0.5, 0.9] },
            ["horizontal"] = new() { From = [0.1, 0.5], To = [0.9, 0.5] },
            ["diagonal"] = new() { From = [0.55, 0.25], To = [0.9, 0.75] },
        },
    };

    [Fact]
    public void Counts_on_PETS09_are_within_a_tenth_of_its_ground_truths()
    {
        string clip = RealData.Require("mot/PETS09-S2L1");
        using var folder = new ScratchFolder();
        ChildProcess.Cfltrack(
            "analyze", Path.Combine(clip, "video.mp4"), "--detections", Path.Combine(clip, "det/det.txt"), "--every", "1",
            "--out", folder["tracks.txt"]).EnsureSuccess();
        MotRow[] truth = [.. MotFile.Read(Path.Combine(clip, "gt/gt.txt")).Where(row => row.Score != 0)];

        List<RuleEvent> tracked = Judge(MotFile.Read(folder["tracks.txt"])), labeled = Judge(truth);

        Assert.All(Lines.Lines, line =>
        {
            int counted = tracked.Count(o => o.Line == line.Key), byRule = labeled.Count(o => o.Line == line.Key);
            int steps = StepsOver(line.Value, truth);
            output.WriteLine($"{line.Key}: {counted} counted; ground truth {steps}, or {byRule} with the rule's margin");
            Assert.InRange(counted, 0.9 * steps, 1.1 * steps);
            Assert.InRange(counted, 0.9 * byRule, 1.1 * byRule);
        });
    }

    /// <summary>A track that is missing from a frame is hidden, since its id may come back.</summary>
    private static List<RuleEvent> Judge(IEnumerable<MotRow> rows)
    {
        var rules = new SceneRules(Lines);
        Frame picture = Frame.FromPacked(new byte[Frame.PackedLength(Width, Height)], Width, Height, 0, TimeSpan.Zero);
        Dictionary<long, TrackSnapshot> tracks = [];
        List<RuleEvent> seen = [];
        foreach (var frame in rows.GroupBy(row => row.FrameIndex).OrderBy(frame => frame.Key))
        {
            tracks = tracks.ToDictionary(track => track.Key, track => track.Value with { State = TrackState.Hidden });
            foreach (MotRow row in frame)
            {
                tracks[row.Id] = new TrackSnapshot(row.Id, TrackState.Active, row.Box, 1, "person", IsManual: false);
            }

            rules.Evaluate(picture, [.. tracks.Values], seen);
        }

        return seen;
    }

    /// <summary>
    /// A reference that shares no logic with the rule: every step of a foot that meets the line. Feet within a pixel
    /// of it are passed over, since the labels dip 0.2 px over a line and back, which is jitter and must not count.
    /// </summary>
    private static int StepsOver(LineSettings line, MotRow[] rows)
    {
        static bool Parts(Vector2 a, Vector2 b, Vector2 p, Vector2 q) =>
            (Vector2.Cross(b - a, p - a) > 0) != (Vector2.Cross(b - a, q - a) > 0);
        static Vector2 Pixels(double[] point) => new((float)point[0] * Width, (float)point[1] * Height);
        Vector2 from = Pixels(line.From), to = Pixels(line.To);
        return rows.OrderBy(row => row.FrameIndex)
            .GroupBy(row => row.Id, row => new Vector2(row.Box.CenterX, row.Box.Bottom))
            .Select(feet => feet.Where(foot => Math.Abs(Vector2.Cross(Vector2.Normalize(to - from), foot - from)) >= 1))
            .SelectMany(feet => feet.Zip(feet.Skip(1)))
            .Count(step => Parts(from, to, step.First, step.Second) && Parts(step.First, step.Second, from, to));
    }
}
