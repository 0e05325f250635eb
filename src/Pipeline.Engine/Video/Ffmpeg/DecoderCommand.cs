using System.Text;
using Pipeline.Engine.Video.Copying;
using Pipeline.Engine.Video.Sources;
using static System.FormattableString;

namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>The FFmpeg arguments that decode a source to raw frames, and what to send to its standard input.</summary>
internal sealed class DecoderCommand
{
    private readonly List<string> _arguments = [];

    public DecoderCommand(FfmpegInstallation ffmpeg, VideoSource source, IPictureInput? pictures, Corrections corrections)
        : this(ffmpeg, source, pictures, corrections, decodes: true)
    {
    }

    private DecoderCommand(
        FfmpegInstallation ffmpeg, VideoSource source, IPictureInput? pictures, Corrections corrections, bool decodes)
    {
        Ffmpeg = ffmpeg;
        Source = source;
        Pictures = pictures;
        Shaping = new FrameShaping(source.Width, source.Height, pictures is null ? source.Fps : null);
        bool convertsRange = ffmpeg.KeepsFullRange || pictures is not null || (source.Width ?? source.Height) is not null;
        Corrections = corrections | (convertsRange ? Corrections.Range : Corrections.None);

        Add("-loglevel", "repeat+level+info", "-filter_threads", "1", "-max_error_rate", "1");
        Add("-threads", Invariant($"{source.DecoderThreads ?? 1}"));
        Add("-max_pixels", Invariant($"{VideoSource.MaxPixels}"));

        // FFmpeg would otherwise smooth jumps in time over, and tracks would run across them.
        Add("-copyts");
        if (pictures is not null)
        {
            // A parser would cut the packets anew, and run on from a truncated picture into the next.
            Add("-fflags", "+noparse+nofillin", "-analyzeduration", "1", "-fpsprobesize", "0");

            // FFmpeg would otherwise wait for 50 pictures, in search of a timestamp that only the parser gives.
            Add("-max_ts_probe", "0");
            Add("-protocol_whitelist", "pipe", "-f", "ivf", "-c:v", pictures.Codec, "-i", "pipe:0");
            WriteInput = pictures.WriteTo;
        }
        else
        {
            Add("-start_at_zero");
            Add(HardwareOptions.For(source, ffmpeg));
            AddInput();
        }

        if (!decodes)
        {
            Add(CopyOptions.To("pipe:1"));
            return;
        }

        // "V" passes over cover art. Passthrough neither repeats nor drops a frame, so frames and log lines stay in step.
        Add("-map", "0:V:0", "-map_metadata", "-1", "-map_chapters", "-1", "-vf", Shaping.Filters(Corrections));

        // "-autoscale" takes a value up to FFmpeg 6 and none from 7 on, but all know this spelling.
        Add(ffmpeg.HasFpsMode ? "-fps_mode" : "-vsync", "passthrough", "-noautoscale");

        // More encoder threads would hold frames back.
        Add("-threads", "1", "-f", "rawvideo", "pipe:1");
    }

    public FfmpegInstallation Ffmpeg { get; }

    public VideoSource Source { get; }

    public IPictureInput? Pictures { get; }

    public FrameShaping Shaping { get; }

    public Corrections Corrections { get; }

    public NetworkAddress? Address { get; private set; }

    public IReadOnlyList<string> Arguments => _arguments;

    public Action<Stream>? WriteInput { get; private set; }

    /// <summary>A command that decodes nothing, and writes the video as it came to standard output.</summary>
    public static DecoderCommand CopyOnly(FfmpegInstallation ffmpeg, VideoSource source) =>
        new(ffmpeg, source, pictures: null, Corrections.None, decodes: false);

    private void Add(params ReadOnlySpan<string> arguments) => _arguments.AddRange(arguments);

    private void AddIfSet(string option, object? value) =>
        Add(Invariant($"{value}") is { Length: > 0 } text ? [option, text] : []);

    private void AddInput()
    {
        switch (Source.Kind)
        {
            case SourceKind.Network:
                AddNetworkInput(Address = NetworkAddress.Parse(Source));
                break;
            case SourceKind.Device:
                // Left to choose, FFmpeg takes an uncompressed format, which USB carries only at low rates.
                AddIfSet("-input_format", Source.DeviceFormat?.ToLowerInvariant());
                AddIfSet("-video_size", Source.DeviceSize?.ToLowerInvariant());
                AddIfSet("-framerate", Source.DeviceFps);
                Add("-f", "v4l2", "-i", Source.LocalPath);
                break;
            default:
                Add("-protocol_whitelist", "file,crypto", "-i", "file:" + Path.GetFullPath(Source.LocalPath));
                break;
        }
    }

    private void AddNetworkInput(NetworkAddress address)
    {
        // By default FFmpeg studies a stream for seconds before it decodes the first frame.
        (string Name, string Value)[] probing = [("analyzeduration", "100000"), ("fpsprobesize", "0")];
        (string, string)[] trust = Source.TrustAnyCertificate && Ffmpeg.ChecksCertificates ? [("tls_verify", "0")] : [];
        (string Name, string Value)[] options =
            [("protocol_whitelist", address.Protocols), .. probing, .. trust, .. ConnectionOptions(address)];
        if (!Ffmpeg.IsAtLeast5)
        {
            Add([.. options.SelectMany(AsArguments), "-i", address.Url]);
            return;
        }

        // Every local user can read a command line, so the URL goes through standard input, as a list of one.
        string list = $"ffconcat version 1.0\nfile '{address.Url.Replace("'", @"'\''", StringComparison.Ordinal)}'\n"
            + string.Concat(options.Select(option => $"option {option.Name} {option.Value}\n"));
        WriteInput = input => input.Write(Encoding.UTF8.GetBytes(list));
        _arguments.AddRange(probing.SelectMany(AsArguments));
        Add("-protocol_whitelist", "pipe", "-f", "concat", "-safe", "0", "-auto_convert", "0", "-i", "pipe:0");
    }

    private (string, string)[] ConnectionOptions(NetworkAddress address)
    {
        // A little longer than Decoder's timeout, so that a stall is reported in our words and not in FFmpeg's.
        string microseconds = Invariant($"{(long)(1.2 * Source.Timeout.TotalMicroseconds)}");
        if (!address.IsRtsp)
        {
            return [("rw_timeout", microseconds)];
        }

        return
        [
            // In FFmpeg 4, "timeout" would make it listen for a connection.
            (Ffmpeg.IsAtLeast5 ? "timeout" : "stimeout", microseconds),
            ("allowed_media_types", "video"),
            Source.Transport == RtspTransport.Auto
                ? ("rtsp_flags", "prefer_tcp")
                : ("rtsp_transport", Source.Transport.ToString().ToLowerInvariant()),
        ];
    }

    private static string[] AsArguments((string Name, string Value) option) => ["-" + option.Name, option.Value];
}
