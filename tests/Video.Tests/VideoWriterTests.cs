using Pipeline.Engine.Video;

namespace Video.Tests;

public sealed class VideoWriterTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("-it's \"100%d\": é.MP4")]
    [InlineData("a\\\" -f null \"b\\\\ 摄像头\n$1.mp4")]
    [InlineData("out.mkv")]
    [InlineData("out.webm")]
    [InlineData("out.avi")]
    public void What_is_written_reads_back(string name)
    {
        Write(_scratch.Write(name, "an older file"));

        Clip.AssertClean(Clip.Read(_scratch[name]), tolerance: 2);
    }

    [Fact]
    public void Odd_sizes_are_padded_and_other_sizes_stretched_and_an_unfinished_file_plays()
    {
        using (var writer = new VideoWriter(_scratch["odd.mp4"], 81, 61, 30000 / 1001.0))
        {
            writer.Write(new TestScene(81, 61).Draw(0));
            writer.Write(Clip.Draw(1));
        }

        Assert.Equal([(82, 62), (82, 62)], Clip.Read(_scratch["odd.mp4"]).Frames.Select(frame => (frame.Width, frame.Height)));
    }

    [Theory]
    [InlineData("out", "End it in .mp4")]
    [InlineData("out.unheard", "no video format has this extension")]
    [InlineData("gone/out.mp4", "folder does not exist")]
    public void A_file_that_cannot_be_written_is_named_with_the_cause(string name, string cause)
    {
        string message = Assert.Throws<InputException>(() => Write(_scratch[name])).Message;

        Assert.StartsWith(_scratch[name], message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void A_full_disk_is_reported()
    {
        File.CreateSymbolicLink(_scratch["full.mkv"], "/dev/full");

        Assert.Contains("No space left", Assert.Throws<InputException>(() => Write(_scratch["full.mkv"])).Message);
    }

    [Fact]
    public async Task Cancelling_frees_a_writer_whose_ffmpeg_hangs()
    {
        // FFmpeg waits for ever to open a named pipe that nobody reads.
        ChildProcess.Run("mkfifo", [_scratch["unread.mkv"]]).EnsureSuccess();
        using var cancellation = new CancellationTokenSource();
        using var writer = new VideoWriter(_scratch["unread.mkv"], Clip.Width, Clip.Height, 25, cancellation.Token);
        writer.Write(Clip.Draw(0));
        Task finishing = Task.Factory.StartNew(writer.Finish, TaskCreationOptions.LongRunning);

        await cancellation.CancelAsync();

        await Assert.ThrowsAsync<InputException>(() => finishing.WaitAsync(TimeSpan.FromSeconds(60)));
    }

    private static void Write(string path)
    {
        using var writer = new VideoWriter(path, Clip.Width, Clip.Height, 25);
        for (int i = 0; i < Clip.Frames; i++)
        {
            writer.Write(Clip.Draw(i));
        }

        writer.Finish();
    }
}
