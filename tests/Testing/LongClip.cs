namespace Pipeline.Testing;

/// <summary>Ten minutes of <see cref="SwayingTarget"/>, for tests whose tracks must not end at a lap of the video.</summary>
public static class LongClip
{
    /// <summary>The camera keys that play it cheaply, and take a starved machine for no fault.</summary>
    public const string Source = "source: long.mp4, loop: true, fps: 10, timeoutSeconds: 120, hangSeconds: 600";

    public static void WriteTo(ScratchFolder folder) => ChildProcess
        .Run("ffmpeg", "-v", "error", "-stream_loop", "300", "-i", SwayingTarget.WriteTo(folder),
            "-c", "copy", folder["long.mp4"])
        .EnsureSuccess();
}
