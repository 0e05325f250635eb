using static Host.Tests.Commands.LabeledClips;

namespace Host.Tests.Commands;

public sealed class AnalyzeCommandTests(LabeledClips clips) : IClassFixture<LabeledClips>
{
    [Fact]
    public void Rows_are_one_based_and_cover_the_frames_between_detections()
    {
        float[][] rows = Numbers(Analyze("--detections", clips.Detections, "--every", "5").EnsureSuccess().Output);

        Assert.All(rows, row => Assert.Equal([-1, -1, -1], row[7..]));
        Assert.Equal(2, rows.DistinctBy(row => row[1]).Count());
        Assert.Equal(2, rows.Count(row => row[0] == Frames));
        Assert.All(rows, row => Assert.InRange(
            Objects((int)row[0] - 1).Max(box => OneBased(box).IoU(new Box(row[2], row[3], row[4], row[5]))), 0.7, 1));
    }

    [Theory]
    [InlineData("0", 1)]
    [InlineData("0.2", 6)]
    public void With_every_auto_both_objects_are_followed_from_the_first_detections_arrival(string delay, int firstFrame)
    {
        float[][] rows =
            Numbers(Analyze("--detections", clips.Detections, "--every", "auto", "--delay", delay).EnsureSuccess().Output);

        Assert.Equal(firstFrame, rows[0][0]);
        Assert.Equal(2, rows.DistinctBy(row => row[1]).Count());
        Assert.Equal(2, rows.Count(row => row[0] == Frames));
    }

    [Fact]
    public void With_no_detector_named_moving_objects_are_found()
    {
        float[][] rows = Numbers(Analyze().EnsureSuccess().Output);

        Assert.Contains(
            rows, row => Objects((int)row[0] - 1).Any(box => box.IoU(new Box(row[2], row[3], row[4], row[5])) > 0.5));
    }

    [Fact]
    public void An_empty_file_of_detections_gives_no_rows_and_a_warning()
    {
        using var folder = new ScratchFolder();

        ProcessResult result = Analyze("--detections", folder.Write("det.txt", "")).EnsureSuccess();

        Assert.Equal("", result.Output);
        Assert.Contains("no rows", result.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--every must be a whole number from 1", "--every", "0")]
    [InlineData("or auto, not \"often\"", "--every", "often")]
    [InlineData("--delay must be seconds from 0 to 60", "--delay", "300ms")]
    [InlineData("--delay must be seconds from 0 to 60", "--delay", "61")]
    [InlineData("--detections none.txt: no such file", "--detections", "none.txt")]
    [InlineData("needs --model", "--detector", "onnx")]
    [InlineData("cannot be used with --model", "--detections", "a.txt", "--model", "b.onnx")]
    [InlineData("unicorn", "--classes", "unicorn")]
    public void Detector_flags_that_cannot_work_are_refused(string cause, params string[] arguments) =>
        AssertRefused(cause, Analyze(arguments));

    [Fact]
    public void The_detections_are_never_overwritten() =>
        AssertRefused(
            "is an input",
            Analyze("--detector", "file", "--set", $"detector.path={clips.Detections}", "--out", clips.Detections));

    private ProcessResult Analyze(params string[] arguments) => ChildProcess.Cfltrack(["analyze", clips.Video, .. arguments]);
}
