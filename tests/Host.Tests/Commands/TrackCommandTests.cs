using Pipeline.Engine.Imaging;
using Pipeline.Engine.Video;
using static Host.Tests.Commands.LabeledClips;

namespace Host.Tests.Commands;

public sealed class TrackCommandTests(LabeledClips clips) : IClassFixture<LabeledClips>, IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void Each_frame_gets_a_line_that_follows_the_target_and_a_file_gets_the_same_lines()
    {
        ProcessResult result = Track(clips.Video).EnsureSuccess();
        ProcessResult saved = Track(clips.Video, "--out", _folder["new/boxes.csv"]).EnsureSuccess();

        float[][] rows = Numbers(result.Output);
        Assert.Equal(Frames, rows.Length);
        Assert.Equal([40, 30, 44, 56, 1], rows[0]);
        Assert.All(rows, (row, i) => Assert.InRange(new Box(row[0], row[1], row[2], row[3]).DistanceTo(Objects(i)[0]), 0, 4));
        Assert.Equal(result.Output, File.ReadAllText(_folder["new/boxes.csv"]));
        Assert.Equal("", result.Errors + saved.Errors + saved.Output);
    }

    [Fact]
    public void The_rendered_video_has_every_frame_with_the_box_drawn()
    {
        Track(clips.Video, "--render", _folder["seen.mp4"]).EnsureSuccess();

        using VideoReader video = VideoReader.Open(new VideoSource { Location = _folder["seen.mp4"] });
        using PooledFrame first = video.Read()!;
        Assert.Equal(Frames, video.ExpectedFrames);
        Assert.InRange(first.Frame.ChromaV.Row(30)[20] - Color.Of(1).V, -20, 20);
        Assert.InRange(first.Frame.ChromaV.Row(30)[30], 124, 132);
    }

    [Fact]
    public void Line_n_stays_frame_n_across_unreadable_pictures_and_a_change_of_size()
    {
        for (int i = 0; i < 6; i++)
        {
            byte[] jpeg = JpegEncoder.Encode(
                new TestScene().Draw(i, Objects(i)), new JpegOptions { MaxSide = i < 3 ? 320 : 160 });
            File.WriteAllBytes(_folder[$"{i}.jpg"], i is 1 or 5 ? [] : jpeg);
        }

        ProcessResult result = Track(_folder.Root).EnsureSuccess();

        float[][] rows = Numbers(result.Output);
        Assert.Equal([true, false, true, true, true, false], rows.Select(row => row[4] > 0));
        Assert.InRange(rows[4][2], 18, 26);
        Assert.Contains("1.jpg", result.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("four numbers", "--box", "1,2,3")]
    [InlineData("four numbers", "--box", "1,2,NaN,4")]
    [InlineData("empty", "--box", "1,2,0,4")]
    [InlineData("outside", "--box", "900,2,30,40")]
    [InlineData("Did you mean \"cflb-hog\"", "--box", "1,2,30,40", "--tracker", "cflb-hug")]
    [InlineData("no video format", "--box", "1,2,30,40", "--render", "seen.nonsense")]
    public void Bad_input_gets_one_message_and_leaves_the_old_output_alone(string cause, params string[] arguments)
    {
        string old = _folder.Write("boxes.csv", "old");

        using var child =
            new ChildProcess(Checkout.Executable, ["track", clips.Video, "--out", old, .. arguments], folder: _folder.Root);

        AssertRefused(cause, child.Wait());
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(_folder.Root))));
    }

    [Fact]
    public void An_output_never_replaces_an_input_under_any_name()
    {
        File.Copy(clips.Video, _folder["clip.mp4"]);
        Directory.CreateSymbolicLink(_folder["link"], _folder.Root);

        AssertRefused("is an input", Track(_folder["clip.mp4"], "--render", _folder["link/clip.mp4"]));
        AssertRefused("is an input", Track(_folder.Root, "--out", _folder.Write("1.png", "picture")));
        AssertRefused("both name", Track(clips.Video, "--out", _folder["x.mp4"], "--render", _folder["link/x.mp4"]));
    }

    [Fact]
    public void A_closed_pipe_ends_the_run_quietly()
    {
        using ChildProcess feed = EndlessVideo(out string pipe);

        ProcessResult result = ChildProcess.Run(
            "bash", "-c", "set -o pipefail; \"$0\" track \"$1\" --box \"$2\" | head -n 2", Checkout.Executable, pipe, FirstBox);

        Assert.Equal((0, 2, ""), (result.ExitCode, Numbers(result.Output).Length, result.Errors));
    }

    [Fact]
    public async Task An_interrupted_run_keeps_its_rows_beside_the_old_output()
    {
        using ChildProcess feed = EndlessVideo(out string pipe);
        string old = _folder.Write("out/boxes.csv", "old");
        using var child = new ChildProcess(Checkout.Executable, ["track", pipe, "--box", FirstBox, "--out", old]);
        await Eventually.True(() => new DirectoryInfo(_folder["out"]).GetFiles(".cfltrack-*").Any(file => file.Length > 0));

        // A shell makes its background jobs ignore SIGINT, and this test may run in one.
        child.Signal("TERM");

        Assert.Contains("boxes.partial.csv", child.Wait().Errors, StringComparison.Ordinal);
        Assert.Equal("old", File.ReadAllText(old));
        Assert.All(Numbers(File.ReadAllText(_folder["out/boxes.partial.csv"])), row => Assert.Equal(5, row.Length));
        Assert.Equal(2, Directory.GetFiles(_folder["out"]).Length);
    }

    [Theory]
    [InlineData("track")]
    [InlineData("analyze")]
    [InlineData("eval")]
    public void Help_shows_the_options_and_examples(string command)
    {
        string help = ChildProcess.Cfltrack(command, "--help").EnsureSuccess().Output;

        Assert.Contains("--tracker", help, StringComparison.Ordinal);
        Assert.Contains($"Examples:\n  cfltrack {command} ", help, StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();

    private static ProcessResult Track(string input, params string[] arguments) =>
        ChildProcess.Cfltrack(["track", input, "--box", FirstBox, .. arguments]);

    private ChildProcess EndlessVideo(out string pipe)
    {
        ChildProcess.Run("mkfifo", pipe = _folder["endless.ts"]).EnsureSuccess();
        return new ChildProcess("ffmpeg", ["-v", "quiet", "-y", "-stream_loop", "-1", "-i", clips.Video, "-c", "copy", pipe]);
    }
}
