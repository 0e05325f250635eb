namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>The FFmpeg arguments that decode on a graphics card.</summary>
internal static class HardwareOptions
{
    public static string[] For(VideoSource source, FfmpegInstallation ffmpeg)
    {
        string? device = string.IsNullOrEmpty(source.HardwareDevice) ? null : source.HardwareDevice;
        return source.HardwareDecoding switch
        {
            HardwareDecoding.None => [],
            HardwareDecoding.Qsv => QuickSync(device, ffmpeg),
            var kind => Generic(kind, device),
        };
    }

    private static string[] Generic(HardwareDecoding kind, string? device) =>
        ["-hwaccel", kind.ToString().ToLowerInvariant(), .. device is null ? (string[])[] : ["-hwaccel_device", device]];

    private static string[] QuickSync(string? device, FfmpegInstallation ffmpeg)
    {
        // To Quick Sync a "device" is one of its implementations, such as "hw2". The card is that device's child.
        bool namesCard = device is not null && (device.StartsWith('/') || device.All(char.IsAsciiDigit));
        if (!ffmpeg.SelectsQsvDecoder)
        {
            // The system's own interface reaches the same hardware, and needs no decoder to be named for the codec.
            HardwareDecoding native = OperatingSystem.IsWindows() ? HardwareDecoding.D3d11va : HardwareDecoding.Vaapi;
            return Generic(native, namesCard ? device : null);
        }

        // Unlike the others, it leaves frames on the card unless given a format.
        return
        [
            .. namesCard ? ["-init_hw_device", $"qsv=card:hw_any,child_device={device}"] : (string[])[],
            .. Generic(HardwareDecoding.Qsv, namesCard ? "card" : device),
            "-hwaccel_output_format", "nv12",
        ];
    }
}
