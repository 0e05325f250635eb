using Microsoft.Extensions.Logging;

namespace Detectors.Onnx.Sessions;

internal static partial class OnnxLog
{
    [LoggerMessage(LogLevel.Information, "Loaded {Path}. It takes pictures of any size.")]
    public static partial void LoadedResizable(this ILogger logger, string path);

    [LoggerMessage(LogLevel.Information, "Loaded {Path}. It takes only its own size, so every call costs the same.")]
    public static partial void LoadedFixed(this ILogger logger, string path);

    [LoggerMessage(LogLevel.Warning, "A call to {Path} was given up. The model will be loaded again for the next one.")]
    public static partial void SessionRetired(this ILogger logger, string path);

    [LoggerMessage(LogLevel.Warning, "The model in use stays, because the changed one cannot be used. {Cause}")]
    public static partial void ChangedModelUnusable(this ILogger logger, string cause);
}
