using System.Text.RegularExpressions;
using Pipeline.Abstractions;
using Pipeline.Engine.Video.Sources;

namespace Pipeline.Engine.Video;

/// <summary>Where frames come from, and how they are decoded. Equal sources need no new decoder.</summary>
internal sealed partial record VideoSource
{
    public const int MaxSide = 16384;

    /// <summary>Above 8K video, and above a 50-megapixel photograph.</summary>
    public const int MaxPixels = 8192 * 8192;

    /// <summary>
    /// A video file, a folder of pictures, a URL or a device. It may hold a secret: show <see cref="ToString"/>.
    /// </summary>
    public required string Location { get; init; }

    /// <summary>Pictures to read in this order. <see cref="Location"/> then only names them in messages.</summary>
    public IReadOnlyList<string>? Pictures { get; init; }

    public string? Username { get; init; }

    public string? Password { get; init; }

    /// <summary>Whether a <see cref="CameraFeed"/> starts a file or folder again at its end.</summary>
    public bool Loop { get; init; }

    /// <summary>The processing width. With only one side given, the other keeps the picture's shape.</summary>
    public int? Width { get; init; }

    public int? Height { get; init; }

    /// <summary>At most this many frames a second; none is ever repeated. For pictures, the rate they were taken at.</summary>
    public double? Fps { get; init; }

    /// <summary>What a device is asked to send, by FFmpeg's name: <c>mjpeg</c>, <c>h264</c> or <c>yuyv422</c>.</summary>
    public string? DeviceFormat { get; init; }

    /// <summary>The size that a device is asked to send, such as <c>1280x720</c>.</summary>
    public string? DeviceSize { get; init; }

    /// <summary>The frame rate that a device is asked to send.</summary>
    public double? DeviceFps { get; init; }

    public HardwareDecoding HardwareDecoding { get; init; }

    /// <summary>Which card decodes, such as <c>/dev/dri/renderD129</c> or <c>1</c>.</summary>
    public string? HardwareDevice { get; init; }

    public RtspTransport Transport { get; init; }

    public bool TrustAnyCertificate { get; init; }

    /// <summary>One unless set. More cost memory and delay, and patch a damaged file differently on every run.</summary>
    public int? DecoderThreads { get; init; }

    /// <summary>How long a camera may send nothing before it counts as down.</summary>
    public double TimeoutSeconds { get; init; } = 5;

    public SourceKind Kind =>
        Pictures is not null ? SourceKind.Pictures
        : NetworkAddress.IsUrl(Location) ? SourceKind.Network
        : IsDevice(LocalPath) ? SourceKind.Device
        : Directory.Exists(LocalPath) || PictureFolder.IsPictureName(LocalPath) ? SourceKind.Pictures
        : SourceKind.File;

    /// <summary>Whether frames come at the source's pace, ready or not.</summary>
    public bool IsLive => Kind is SourceKind.Network or SourceKind.Device;

    /// <summary>The path of a source that is not on the network.</summary>
    public string LocalPath =>
        Location.StartsWith("file://", StringComparison.OrdinalIgnoreCase)
            && Uri.TryCreate(Location, UriKind.Absolute, out Uri? uri)
            ? uri.LocalPath
            : Location;

    /// <summary>The separate user name and password, or else those in the URL.</summary>
    public (string User, string Password) Credentials
    {
        get
        {
            var (user, password) = NetworkAddress.CredentialsIn(Location);
            return (string.IsNullOrEmpty(Username) ? user : Username, string.IsNullOrEmpty(Password) ? password : Password);
        }
    }

    public TimeSpan Timeout => TimeSpan.FromSeconds(TimeoutSeconds);

    /// <summary>A location with a relative path resolved against <paramref name="folder"/>. URLs stay as they are.</summary>
    public static string Resolve(string location, string folder) =>
        location.Length == 0 || location.Contains("://", StringComparison.Ordinal) || location.Contains('\0')
            ? location
            : Path.GetFullPath(location, Path.GetFullPath(folder));

    /// <summary>Another stream of this camera. It gets these credentials unless its URL has its own.</summary>
    public VideoSource OtherStream(string url)
    {
        var (user, password) = NetworkAddress.CredentialsIn(url) is ("", "") ? Credentials : ("", "");
        return new VideoSource
        {
            Location = url,
            Username = user,
            Password = password,
            Transport = Transport,
            TrustAnyCertificate = TrustAnyCertificate,
            TimeoutSeconds = TimeoutSeconds,
        };
    }

    /// <summary>Checks the settings and the form of a URL, without touching the source.</summary>
    /// <exception cref="InputException">A setting cannot work.</exception>
    public void Validate()
    {
        if (string.IsNullOrWhiteSpace(Location) || Location.Contains('\0'))
        {
            throw new InputException(
                "The source is empty or no valid name. Give a video file, a folder of pictures, a URL or a device.");
        }

        Require(Width is null or (>= 16 and <= MaxSide), $"width must be from 16 to {MaxSide}");
        Require(Height is null or (>= 16 and <= MaxSide), $"height must be from 16 to {MaxSide}");
        Require((long)(Width ?? 1) * (Height ?? 1) <= MaxPixels, $"width times height must be at most {MaxPixels}");
        Require(Fps is null or (>= 0.01 and <= 1000), "fps must be from 0.01 to 1000");
        Require(DecoderThreads is null or (>= 1 and <= 16), "decoderThreads must be from 1 to 16");
        Require(TimeoutSeconds is >= 0.1 and <= 600, "timeoutSeconds must be from 0.1 to 600");
        Require(
            Kind == SourceKind.Device || (DeviceFormat, DeviceSize, DeviceFps) is (null, null, null),
            "deviceFormat, deviceSize and deviceFps are only for a device such as /dev/video0. Use width, height and fps");
        Require(DeviceFormat is null || FormatName().IsMatch(DeviceFormat), "deviceFormat must be a name such as mjpeg");
        Require(DeviceSize is null || WidthByHeight().IsMatch(DeviceSize), "deviceSize must be written like 1280x720");
        Require(DeviceFps is null or (>= 0.01 and <= 1000), "deviceFps must be from 0.01 to 1000");
        if (Kind == SourceKind.Network)
        {
            _ = NetworkAddress.Parse(this);
        }
    }

    /// <summary>The location without its secrets.</summary>
    public override string ToString() => NetworkAddress.WithoutSecrets(Location);

    private static bool IsDevice(string path) =>
        path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);

    private void Require(bool condition, string rule)
    {
        if (!condition)
        {
            throw new InputException($"{this}: {rule}.");
        }
    }

    [GeneratedRegex(@"^[A-Za-z0-9_]+\z")]
    private static partial Regex FormatName();

    [GeneratedRegex(@"^[1-9][0-9]{1,4}[xX][1-9][0-9]{1,4}\z")]
    private static partial Regex WidthByHeight();
}

internal enum SourceKind
{
    File,
    Pictures,
    Network,
    Device,
}

internal enum RtspTransport
{
    /// <summary>TCP, or UDP if the camera refuses TCP.</summary>
    Auto,
    Tcp,
    Udp,
}

/// <summary>The names are FFmpeg's, for <c>-hwaccel</c>.</summary>
internal enum HardwareDecoding
{
    None,

    /// <summary>Whatever works, or else the CPU.</summary>
    Auto,
    Vaapi,
    Cuda,
    Qsv,
    Drm,
    VideoToolbox,
    D3d11va,
}
