using System.ComponentModel;

namespace Pipeline.Storage.Clips;

// These travel between the nodes of a cluster as JSON. The API's document reads attributes here, and not comments.
[Description("What a player needs to know before it asks for a clip.")]
internal sealed record ClipInfo(
    [property: Description("The time of the first frame, by the clock of the events.")] DateTimeOffset Start,
    double DurationSeconds,
    [property: Description("With its codecs parameter, for a browser's canPlayType.")] string MimeType,
    [property: Description("h264 or h265.")] string Codec,
    [property: Description("False while the clip is still growing.")] bool IsComplete,
    [property: Description("Pass it to the clip's route to get just this much, however the clip grows.")] int Frames);

/// <param name="Frames">The most frames to take, from the start.</param>
/// <param name="WantsFile">Whether the MP4 is to be cut.</param>
/// <param name="Resumes">Whether the caller has a part of the MP4 that was last sent, and wants more of that one.</param>
internal sealed record ClipRequest(Guid Event, int? Frames = null, bool WantsFile = false, bool Resumes = false);

/// <summary>Of several nodes' answers, the one that comes last here says the most.</summary>
internal enum ClipOutcome
{
    NoEvent,
    NoClips,
    NoVideo,
    CameraProblem,

    /// <summary>The MP4 is being cut. Ask again.</summary>
    Cutting,
    Found,
}

/// <param name="Reason">Why there is no clip.</param>
internal sealed record ClipAnswer(ClipOutcome Outcome, string? Reason = null, ClipInfo? Info = null, ClipFile? File = null);

/// <param name="Tag">Names these very bytes.</param>
/// <param name="Node">The node that has it; null for this one.</param>
internal sealed record ClipFile(string Tag, long Length, string? Node = null);

internal sealed record ClipRange(ClipFile File, long Offset, int Count);

[Description("This worker's clips. Counts run from its start.")]
internal sealed record ClipStatus(
    [property: Description("Why video could not be written, until some can be again.")] string? Problem,
    [property: Description("The size of the video in the data directory.")] long Bytes,
    long FramesWritten,
    [property: Description("Frames that belong in a clip and could not be written.")] long FramesDropped,
    [property: Description("The cameras that have clips on.")] IReadOnlyList<CameraClipStatus> Cameras);

internal sealed record CameraClipStatus(
    string Camera, [property: Description("Why the camera gives no video for clips.")] string? Problem);
