using Pipeline.Engine.Video;
using Pipeline.Text;

namespace Paper.Tests.Training;

public sealed class TrainCommandTests : IDisposable
{
    private const int Frames = 20;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_trained_filter_starts_a_track_on_each_instance_under_analyze_and_serve()
    {
        ProcessResult trained = ChildProcess.Cfltrack(
            "train", Belt.WriteLabels(_folder), "--size", "32", "--class", "crate", "--out",
            _folder["crate.filter"]).EnsureSuccess();
        Assert.Contains("finds 8 of 8 points", trained.Errors);
        using (var video = new VideoWriter(_folder["belt.mp4"], 320, 240, 25))
        {
            for (int i = 0; i < Frames; i++)
            {
                video.Write(Belt.Draw(new TestScene(), Crates(i), Belt.At(150, 100)));
            }

            video.Finish();
        }

        ChildProcess.Cfltrack(
            "analyze", _folder["belt.mp4"], "--detector", "filter", "--model", _folder["crate.filter"], "--classes", "crate",
            "--every", "3", "--out", _folder["tracks.txt"]).EnsureSuccess();

        var rows = MotFile.Read(_folder["tracks.txt"]);
        Assert.Equal(2, rows.DistinctBy(row => row.Id).Count());
        Assert.Equal(2, rows.Count(row => row.FrameIndex == Frames - 1));
        Assert.All(rows, row => Assert.InRange(Crates((int)row.FrameIndex).Max(crate => crate.IoU(row.Box)), 0.7, 1));

        using var worker = await WorkerProcess.Serve(_folder, """
            cameras:
              belt: { source: belt.mp4, loop: true, detector: { name: filter, model: crate.filter } }
            """);
        await worker.WaitFor(page => page.Sum("cfltrack_events_total", $"type={EventTypes.TrackStarted}") >= 2);

        static Box[] Crates(int frame) => [Belt.At(20 + 2 * frame, 30), Belt.At(260 - frame, 180 - frame)];
    }

    [Theory]
    [InlineData("line 2: the point 900,5 is outside", "a.filter")]
    [InlineData("--size must be pixels like", "a.filter", "--size", "big")]
    [InlineData("is an input", "0.png")]
    public void Bad_input_gets_one_message_and_leaves_the_old_file(string message, string output, params string[] options)
    {
        Belt.WriteLabels(_folder);
        _folder.Write("a.filter", "the old filter");
        string labels = _folder.Write("labels.csv", "image,x,y\n0.png,900,5");
        (byte[] old, string[] files) = (File.ReadAllBytes(_folder[output]), Directory.GetFiles(_folder.Root));

        ProcessResult result = ChildProcess.Cfltrack(["train", labels, "--out", _folder[output], .. options]);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Errors);
        Assert.Equal(old, File.ReadAllBytes(_folder[output]));
        Assert.Equal(files.Order(), Directory.GetFiles(_folder.Root).Order());
    }
}
