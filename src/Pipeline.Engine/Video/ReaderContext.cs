using Pipeline.Engine.Video.Copying;
using Pipeline.Engine.Video.Ffmpeg;

namespace Pipeline.Engine.Video;

/// <summary>What a reader needs besides its source. A camera keeps one through all its laps and restarts.</summary>
internal sealed record ReaderContext(TimeProvider Time, CancellationToken Cancellation)
{
    /// <summary>How much longer than the timeout a first frame may take. Some cameras send a key frame only every 20 s.</summary>
    public static readonly TimeSpan KeyFrameTimeout = TimeSpan.FromSeconds(25);

    public FramePool Pool { get; } = new();

    /// <summary>Stands in for <see cref="FfmpegInstallation.Current"/>.</summary>
    public FfmpegInstallation? Ffmpeg { get; init; }

    /// <summary>Set by a supervisor, and called several times a second while no frame comes.</summary>
    public Action? Waiting { get; init; }

    /// <summary>Set for a camera whose clips come from this source.</summary>
    public StreamCopier? Copier { get; init; }

    /// <summary>Whether silence is a fault. A single pass over a file may take as long as the disk needs.</summary>
    public bool IsWatched(VideoSource source) => Waiting is not null || source.IsLive;
}
