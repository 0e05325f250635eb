using Pipeline.Engine.Video;
using Pipeline.Engine.Video.Ffmpeg;

namespace Video.Tests;

/// <summary>What can be checked with no card and no webcam: the arguments, and that FFmpeg accepts them.</summary>
public sealed class HardwareTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(59, null, "-hwaccel vaapi")]
    [InlineData(59, "/dev/dri/renderD129", "-hwaccel vaapi -hwaccel_device /dev/dri/renderD129")]
    [InlineData(60, null, "-hwaccel qsv -hwaccel_output_format nv12")]
    [InlineData(60, "hw2", "-hwaccel qsv -hwaccel_device hw2 -hwaccel_output_format nv12")]
    [InlineData(61, "/dev/dri/renderD129", "-init_hw_device qsv=card:hw_any,child_device=/dev/dri/renderD129 "
        + "-hwaccel qsv -hwaccel_device card -hwaccel_output_format nv12")]
    public void Quick_sync_is_asked_for_as_each_version_needs(int libavformat, string? device, string arguments)
    {
        var source = new VideoSource { Location = "a.mp4", HardwareDecoding = HardwareDecoding.Qsv, HardwareDevice = device };

        Assert.Equal(arguments, string.Join(' ', HardwareOptions.For(source, new("ffmpeg", new(libavformat, 27)))));
    }

    [Fact]
    public void Quick_sync_without_its_card_is_an_error_and_not_silently_the_processor()
    {
        var source = new VideoSource
        {
            Location = Clip.Write(_scratch["a.mp4"]),
            HardwareDecoding = HardwareDecoding.Qsv,
            HardwareDevice = _scratch["no-card"],
        };

        Assert.Contains("hardware decoding is not available", Clip.Refusal(source));
    }

    [Fact]
    public void A_webcam_is_asked_for_its_format_size_and_rate()
    {
        var source = new VideoSource { Location = "/dev/null", DeviceFormat = "MJPEG", DeviceSize = "1280x720", DeviceFps = 7.5 };

        Assert.Contains(
            "-input_format mjpeg -video_size 1280x720 -framerate 7.5 -f v4l2 -i /dev/null",
            string.Join(' ', new DecoderCommand(FfmpegInstallation.Current, source, null, Corrections.None).Arguments));
        Assert.Contains("not a video capture device", Clip.Refusal(source));
    }

    [Theory]
    [InlineData("/dev/video0", "-i x", null, "deviceFormat must")]
    [InlineData("/dev/video0", null, "1280*720", "like 1280x720")]
    [InlineData("rtsp://gate/1", "mjpeg", null, "only for a device")]
    public void Wrong_device_settings_are_named(string location, string? format, string? size, string message) => Assert.Contains(
        message,
        Assert.Throws<InputException>(new VideoSource { Location = location, DeviceFormat = format, DeviceSize = size }.Validate)
            .Message);
}
