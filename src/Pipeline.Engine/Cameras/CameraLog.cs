using Microsoft.Extensions.Logging;

namespace Pipeline.Engine.Cameras;

internal static partial class CameraLog
{
    [LoggerMessage(LogLevel.Warning, "A target is not followed. {Reason}")]
    public static partial void TargetRefused(ILogger logger, string reason);

    [LoggerMessage(LogLevel.Error, "{Reason}")]
    public static partial void TrackerHung(ILogger logger, string reason);

    [LoggerMessage(LogLevel.Error, "Processing failed and starts afresh. Further failures this minute are not logged.")]
    public static partial void ProcessingFailed(ILogger logger, Exception exception);
}
