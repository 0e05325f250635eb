using System.Text.Json.Nodes;
using static Host.Tests.Commands.LabeledClips;

namespace Host.Tests.Commands;

public sealed class EvalCommandTests(LabeledClips clips) : IClassFixture<LabeledClips>, IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void One_target_is_scored_on_the_boxes_that_track_gives()
    {
        JsonArray trackers = Eval(clips.OneTarget, "--tracker", "cflb-hog,kalman");
        float[][] tracked = Numbers(ChildProcess.Cfltrack("track", clips.Video, "--box", FirstBox).EnsureSuccess().Output);

        Assert.Equal(
            ["name", "precision", "error", "auc", "fps", "sequences"], trackers[0]!.AsObject().Select(member => member.Key));
        Assert.Equal(("cflb-hog", 1, "walk"),
            ((string?)trackers[0]!["name"], (double)trackers[0]!["precision"]!, (string?)trackers[0]!["sequences"]![0]!["name"]));
        Assert.True((double)trackers[0]!["fps"]! > 0);

        // Without detections kalman stands still, and the target moves by sqrt(5) px a frame.
        Assert.Equal(9.0 / Frames, (double)trackers[1]!["precision"]!, 5);
        Assert.All(Numbers(File.ReadAllText(_folder["results/cflb-hog/walk.txt"])),
            (row, i) => Assert.Equal(tracked[i][0] + 1, row[0], 0.011));
        Assert.Equal(
            ["frames.csv", "index.html", "precision.csv", "scores.csv", "success.csv"],
            Directory.GetFiles(_folder["report"]).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void Many_objects_are_scored_on_the_rows_that_analyze_gives()
    {
        JsonNode scores = Eval(clips.ManyTargets, "--every", "3")[0]!;
        ProcessResult analyzed =
            ChildProcess.Cfltrack("analyze", clips.Video, "--detections", clips.Detections, "--every", "3").EnsureSuccess();

        Assert.All(["mota", "idf1", "hota"], key => Assert.InRange((double)scores[key]!, 65, 100));
        Assert.All(Numbers(analyzed.Output).Zip(Numbers(File.ReadAllText(_folder["results/cflb-hog/walk.txt"]))), pair =>
            Assert.Equal(pair.First, pair.Second, (a, b) => Math.Abs(a - b) < 0.011));
        Assert.Contains("one frame in 3", File.ReadAllText(_folder["report/index.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void An_unlabeled_object_counts_as_false_unless_it_lies_in_an_ignored_region()
    {
        _folder.Write("set/walk/gt/gt.txt", Rows(box: 0, id: 1));
        _folder.Write("set/walk/det/det.txt", File.ReadAllText(clips.Detections));
        File.Copy(clips.Video, _folder["set/walk/video.mp4"]);
        Assert.InRange(Mota(), -10, 10);

        _folder.Write("set/walk/gt/ignore.txt", Rows(box: 1, id: -1));

        Assert.InRange(Mota(), 90, 100);

        double Mota() => (double)Eval(_folder["set"], "--every", "auto", "--delay", "0.04")[0]!["mota"]!;
        static string Rows(int box, int id) =>
            string.Join('\n', Enumerable.Range(0, Frames).Select(i => $"{i + 1},{id},{OneBased(Objects(i)[box])},1"));
    }

    [Fact]
    public void A_run_that_cannot_work_is_refused_before_it_starts()
    {
        AssertRefused("no labelled sequence", ChildProcess.Cfltrack("eval", _folder.Root));
        AssertRefused("--every applies to MOTChallenge", ChildProcess.Cfltrack("eval", clips.OneTarget, "--every", "5"));
        AssertRefused("--delay applies to MOTChallenge", ChildProcess.Cfltrack("eval", clips.OneTarget, "--delay", "1"));
        AssertRefused("cannot be written", ChildProcess.Cfltrack("eval", clips.OneTarget, "--report", clips.Video));
    }

    public void Dispose() => _folder.Dispose();

    private JsonArray Eval(params string[] arguments)
    {
        ProcessResult result =
            ChildProcess.Cfltrack(
                ["eval", .. arguments, "--json", "--results", _folder["results"], "--report", _folder["report"]]);
        return JsonNode.Parse(result.EnsureSuccess().Output)!["trackers"]!.AsArray();
    }
}
