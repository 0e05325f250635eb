using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Pipeline.Host.Configuration;

/// <summary>One camera in the config file, as users write it.</summary>
internal sealed class CameraSection
{
    private const int MaxRules = RuleSettings.MaxRulesOfAKind;

    [Description("An RTSP or HTTP URL, a device, a video file, or a folder of numbered pictures.")]
    [Required]
    [Secret]
    public string Source { get; set; } = "";

    [Description("The camera's user name.")]
    public string? Username { get; set; }

    [Description("The camera's password, as it is, with no URL encoding.")]
    [Secret]
    public string? Password { get; set; }

    [Description("Plays a file or folder again and again.")]
    public bool Loop { get; set; }

    [Description("The width to process at. Without a height, the picture keeps its shape. Boxes stay in the source's pixels.")]
    [Range(16, VideoSource.MaxSide)]
    public int? Width { get; set; }

    [Description("The height to process at.")]
    [Range(16, VideoSource.MaxSide)]
    public int? Height { get; set; }

    [Description("The most frames to process each second. Also the rate of a folder of pictures, or of a snapshot URL.")]
    [Range(0.01, 1000)]
    public double? Fps { get; set; }

    [Description("The format to ask a webcam for, such as mjpeg, h264 or yuyv422. Unless set, an uncompressed one.")]
    public string? DeviceFormat { get; set; }

    [Description("The picture size to ask a webcam for, such as 1280x720.")]
    public string? DeviceSize { get; set; }

    [Description("The frames a second to ask a webcam for.")]
    [Range(0.01, 1000)]
    public double? DeviceFps { get; set; }

    [Description("Decodes on a graphics card or video block, through FFmpeg's -hwaccel.")]
    public HardwareDecoding HardwareDecoding { get; set; }

    [Description("Which card decodes, such as /dev/dri/renderD129.")]
    public string? HardwareDevice { get; set; }

    [Description("How RTSP carries the video. Auto tries TCP, then UDP.")]
    public RtspTransport Transport { get; set; }

    [Description("Accepts a self-signed or otherwise untrusted TLS certificate, which FFmpeg 9 and later refuse.")]
    public bool TrustAnyCertificate { get; set; }

    [Description("Threads for decoding. One unless set; raise it if one core cannot keep up with this camera.")]
    [Range(1, 16)]
    public int? DecoderThreads { get; set; }

    [Description("How long the camera may send nothing before it counts as down and is reconnected.")]
    [Range(0.1, 600)]
    public double TimeoutSeconds { get; set; } = 5;

    [Description("How long a tracker may take over one frame before it is given up and started afresh.")]
    [Range(1, 600)]
    public int HangSeconds { get; set; } = 10;

    [Description("The tracker, cflb-hog unless set: its name, and any of its options.")]
    public Configured<TrackerFactory>? Tracker { get; set; }

    [Description("A second tracker that runs on the same frames, is scored the same way and decides nothing.")]
    public Configured<TrackerFactory>? Challenger { get; set; }

    [Description("What finds the objects to follow: its name, and any of its options.")]
    public DetectorSection? Detector { get; set; }

    [Description("When tracks start and end.")]
    public TrackingOptions Tracking { get; set; } = new();

    [Description("Boxes to follow from the first frame, in the source's pixels.")]
    public TargetSection[] Targets { get; set; } = [];

    [Description("Labels to score against: x,y,w,h on each line for the first target, or MOTChallenge rows.")]
    [ExistingFile]
    public string? GroundTruth { get; set; }

    [Description("Keeps the video round each visit and alert: true, or how much and from which stream.")]
    public ClipsSection? Clips { get; set; }

    [Description("Areas that raise events when a track enters, loiters or leaves.")]
    [MaxLength(MaxRules, ErrorMessage = "a camera can have at most {1} zones.")]
    public Dictionary<string, ZoneSettings> Zones { get; set; } = [];

    [Description("Lines that raise an event when a track crosses them.")]
    [MaxLength(MaxRules, ErrorMessage = "a camera can have at most {1} lines.")]
    public Dictionary<string, LineSettings> Lines { get; set; } = [];

    [Description("Areas in which objects are ignored.")]
    [MaxLength(MaxRules, ErrorMessage = "a camera can have at most {1} masks.")]
    public Dictionary<string, MaskSettings> Masks { get; set; } = [];
}

internal sealed class DetectorSection
{
    [Inline]
    public Configured<DetectorFactory> Plugin { get; set; } = null!;

    [Description("With auto the detector runs when the scene needs it; with a number, on every Nth frame.")]
    [Range(1, 10_000)]
    public Cadence Every { get; set; } = Cadence.Auto;

    [Description("The classes to follow, such as [person, car]. Empty means all.")]
    public string[] Classes { get; set; } = [];

    [Description("A cheap detector, usually motion, that is asked first. While it finds nothing, this one rests.")]
    public Configured<DetectorFactory>? Gate { get; set; }
}

internal sealed class ClipsSection
{
    [Description("With false, no video is kept. \"clips: true\" and \"clips: false\" set this key.")]
    [Shorthand]
    public bool Enabled { get; set; } = true;

    [Description("How much video is kept before a visit or event. A clip starts at the key frame before that.")]
    [Range(0.0, ClipSettings.MaxSeconds)]
    public double BeforeSeconds { get; set; } = 5;

    [Description("How much video is kept after a visit or event.")]
    [Range(0.0, ClipSettings.MaxSeconds)]
    public double AfterSeconds { get; set; } = 5;

    [Description("The URL of the camera's main stream, to keep in place of the tracked one. It gets the camera's credentials.")]
    [Secret]
    public string? Source { get; set; }
}

internal sealed class TargetSection
{
    [Description("The left edge.")]
    [Required]
    public float? X { get; set; }

    [Description("The top edge.")]
    [Required]
    public float? Y { get; set; }

    [Description("The width.")]
    [Required]
    [Range(1, VideoSource.MaxSide)]
    public float? W { get; set; }

    [Description("The height.")]
    [Required]
    [Range(1, VideoSource.MaxSide)]
    public float? H { get; set; }

    public Box ToBox() => new(X ?? 0, Y ?? 0, W ?? 0, H ?? 0);
}
