using Pipeline.Engine.Video.Sources;

namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>Says in plain words why FFmpeg gave no frames.</summary>
internal static class FailureReasons
{
    public const string NotVideo = "not a video that FFmpeg can read. Check that it plays in a video player.";
    public const string TooLarge = "the picture is too large. The limit is 16384 pixels a side, and 8192x8192 in all.";
    public const string NoAnswer = "the camera does not answer. Check the network, and that it has a free connection.";
    public const string NoKeyFrame = "the camera has sent no key frame yet. Shorten its key frame (I-frame) interval.";

    private const int MaxQuoteLength = 200;

    // The first match wins, so causes stand before their consequences.
    private static readonly (string[] Signs, string Reason)[] Known =
    [
        (["401 Unauthorized", "failed: 401", "error 401", "authorization failed"],
            "the camera refused the user name or password (401). Check both."),
        (["Incorrect username", "Authentication failed", "No credentials set"],
            "the server refused the user name or password. Check both; RTMP cannot carry / ? # or more than 49 characters."),
        (["403 Forbidden", "failed: 403", "error 403"], "the camera denied access (403). Check the user's rights, or the token."),
        (["404 Not Found", "failed: 404", "error 404"], "the camera has no stream at this path (404). Check the URL."),
        (["5XX Server Error"], "the camera reports a fault of its own (5xx). It may have too many viewers."),
        (["Connection refused"], "the connection was refused. Check that the camera is on, and the port."),
        (["certificate failed verification", "certificate verify failed", "certificate is not correctly signed"],
            "its TLS certificate is not trusted. Add its authority to the system's, or set trustAnyCertificate to true."),
        (["Failed to resolve hostname"], "the host name is not known. Check its spelling."),
        (["No route to host", "Network is unreachable"], "the camera cannot be reached. Check its address and the network."),
        (["timed out"], NoAnswer),
        (["not on whitelist", "Unsafe file name"], "it points to another kind of source, which is refused: "
            + "a network source may not read local files, nor a file the network."),
        (["exceeds specified max pixel count", "Picture size"], TooLarge),
        (["Device creation failed", "No device available", "Unrecognized hwaccel", "device setup failed"],
            "hardware decoding is not available. Check the driver and the device, or set hardwareDecoding to auto or none."),
        (["Permission denied"],
            "permission denied. Let the worker's user read it; for a device, add the user to the group \"video\"."),
        (["Device or resource busy"], "the device is in use by another program."),
        (["Inappropriate ioctl", "Not a video capture device"], "not a video capture device. A camera is usually /dev/video0."),
        (["No such input format", "Cannot find a proper format"],
            "the device does not offer this format. Check deviceFormat against \"v4l2-ctl --list-formats-ext\"."),
        (["moov atom not found"], "not a playable video: the MP4 index is missing, as when a recording or a copy is cut short."),
        (["matches no streams", "does not contain any stream"], "it has no video stream."),
        (["Decoder (codec", "no decoder found"], "this FFmpeg has no decoder for the video's codec. Install a fuller build."),
        (["Connection reset", "Broken pipe"], "the camera closed the connection."),
    ];

    public static string FellBehind(TimeSpan lag) =>
        FormattableString.Invariant($"decoding fell more than {lag.TotalSeconds:0.#} s behind the camera. ")
        + "Use its substream, raise decoderThreads, or give this machine fewer cameras.";

    public static string Explain(DecoderCommand command, DecoderLog log, TimeSpan lasted)
    {
        VideoSource source = command.Source;
        if (LocalSource.IsEmptyOrPipe(source))
        {
            return "the file is empty.";
        }

        // A name such as "timed out.mp4" must not be taken for a cause.
        string[] said = [.. log.ErrorLines.Select(error => WithoutLocation(command, error))];
        foreach (var (signs, reason) in Known)
        {
            if (signs.Any(sign => said.Any(line => line.Contains(sign, StringComparison.OrdinalIgnoreCase))))
            {
                return reason;
            }
        }

        if (!source.IsLive)
        {
            return NotVideo + Quote(command, log.ErrorLines);
        }

        // Left to choose, FFmpeg complains of the refused transport too, and then takes the other.
        if (source.Transport != RtspTransport.Auto && said.Any(line => line.Contains("failed: 461", StringComparison.Ordinal)))
        {
            return "the camera does not offer this transport (461). Set transport to auto.";
        }

        // An RTSP timeout is reported as invalid data.
        return lasted < source.Timeout ? "the source sent no video that FFmpeg can read." + Quote(command, log.ErrorLines)
            : log.Format is null ? NoAnswer
            : "the camera answers, but no frame arrives. For RTSP, try the other transport, tcp or udp.";
    }

    /// <summary>FFmpeg's first error, free of secrets, as a sentence to append; or nothing.</summary>
    public static string Quote(DecoderCommand command, IReadOnlyList<string> errorLines)
    {
        if (errorLines.Count == 0)
        {
            return "";
        }

        string said = string.Concat(WithoutLocation(command, errorLines[0]).Where(c => !char.IsControl(c)).Take(MaxQuoteLength));
        return $" FFmpeg said: {said.TrimStart(':', ' ')}";
    }

    private static string WithoutLocation(DecoderCommand command, string error) =>
        command.Address?.Scrub(error)
            ?? error.Replace("file:" + Path.GetFullPath(command.Source.LocalPath), "", StringComparison.Ordinal);
}
