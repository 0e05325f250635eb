using System.Drawing;
using Pipeline.Engine.Video;
using Pipeline.Engine.Video.Ffmpeg;

namespace Video.Tests;

public sealed class VideoProbeTests : IDisposable
{
    internal static readonly Size ClipSize = new(Clip.Width, Clip.Height);

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("-rtsp:it's 12:30 100%d%.mp4", true)]
    [InlineData("café 摄像头 [1] #2?\n\\.MP4", true)]
    [InlineData("a\" -version \"b.mp4", false)]
    [InlineData("ends in\\", false)]
    public void Any_file_name_is_probed_and_none_adds_an_argument(string name, bool byFfprobe)
    {
        File.Move(Clip.Write(_scratch["clean.mp4"], "-c:v libx264 -preset veryfast -bf 3"), _scratch[name]);
        string relative = Path.GetRelativePath(Environment.CurrentDirectory, _scratch[name]);

        Assert.Equal(byFfprobe ? ClipSize : null, AskFfprobe(relative));
        Assert.Equal(ClipSize, SizeOf(relative));
    }

    [Fact]
    public void What_is_no_video_is_refused_in_the_decoder_s_words()
    {
        byte[] video = File.ReadAllBytes(Clip.Write(_scratch["whole.mp4"], "-movflags faststart"));
        File.WriteAllBytes(_scratch["no-frames.mp4"], video[..(video.AsSpan().IndexOf("mdat"u8) + 4)]);
        string[] bad =
        [
            _scratch["no-frames.mp4"],
            _scratch.Write("empty.mp4", ""),
            _scratch.Write("notes.txt", string.Concat(Enumerable.Repeat("some words\n", 500))),
        ];

        Assert.All(bad, path => Assert.Equal(Clip.Refusal(path), Assert.ThrowsAny<InputException>(() => SizeOf(path)).Message));
    }

    [Fact]
    public void A_mistyped_url_keeps_its_password()
    {
        string message = Assert.ThrowsAny<InputException>(() => SizeOf("rtsp:/me:hunter2@gate/1")).Message;

        Assert.Contains("no such file", message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Fact]
    public void A_playlist_cannot_make_the_probe_call_the_network()
    {
        using var camera = HttpCamera.Sending([]);
        string list = $"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nhttp://{camera.Host}/clip.ts\n#EXT-X-ENDLIST\n";

        Assert.Null(AskFfprobe(_scratch.Write("list.m3u8", list)));
        Assert.Empty(camera.Requests);
    }

    [Fact]
    public async Task The_ffprobe_beside_a_renamed_ffmpeg_is_used_and_cancelling_kills_it()
    {
        string script = _scratch.Write("ffprobe-7", $"""
            #!/bin/sh
            [ "$1" = -version ] && exit
            echo $$ > "{_scratch["pid.new"]}" && mv "{_scratch["pid.new"]}" "{_scratch["pid"]}"
            exec sleep 600
            """);
        ChildProcess.Run("chmod", ["+x", script]).EnsureSuccess();
        var source = new VideoSource { Location = _scratch.Write("any.mp4", "x") };
        FfmpegInstallation renamed = FfmpegInstallation.Current with { Program = _scratch["ffmpeg-7"] };
        using var cancellation = new CancellationTokenSource();
        Task probing = Task.Factory.StartNew(
            () => VideoProbe.AskFfprobe(source, renamed, cancellation.Token), TaskCreationOptions.LongRunning);
        await Eventually.True(() => File.Exists(_scratch["pid"]));

        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => probing.WaitAsync(TimeSpan.FromSeconds(60)));
        Assert.False(Processes.IsRunning(int.Parse(File.ReadAllText(_scratch["pid"]), null)));
    }

    internal static Size? AskFfprobe(string path) =>
        VideoProbe.AskFfprobe(new VideoSource { Location = path }, FfmpegInstallation.Current, default);

    private static Size SizeOf(string path) => VideoProbe.SizeOf(new VideoSource { Location = path }, default);
}
