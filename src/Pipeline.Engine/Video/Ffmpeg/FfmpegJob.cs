using System.Text.RegularExpressions;
using FFMpegCore;
using FFMpegCore.Exceptions;

namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>Runs FFmpeg through FFMpegCore for a job that ends, and guards against that library's traps.</summary>
internal static partial class FfmpegJob
{
    /// <summary>
    /// FFMpegCore puts a path between quotes and escapes nothing. .NET then splits the line by Windows' rules, on any system.
    /// </summary>
    public static string FileArgument(string path) =>
        BackslashesBeforeQuote().Replace("file:" + Path.GetFullPath(path), "$1$1").Replace("\"", "\\\"");

    /// <returns>Null if the output is complete, or else FFmpeg's first error.</returns>
    public static async Task<string?> RunAsync(FFMpegArgumentProcessor job, FfmpegInstallation ffmpeg)
    {
        try
        {
            using var folder = new ProgramFolder(ffmpeg.Program, "ffmpeg");
            FFMpegResult result = await job.ProcessAsynchronously(throwOnError: false, folder.Options);

            // Some versions exit with 0 although the disk filled up while they wrote the file's end.
            return result.StandardError.FirstOrDefault(line => line.Contains("No space left", StringComparison.Ordinal))
                ?? (result.Success ? null : result.StandardError is [var first, ..] ? first : "nothing");
        }
        catch (FFMpegException e)
        {
            return e.Message;
        }
    }

    /// <param name="cancel">The action that FFMpegCore gave for a job.</param>
    public static void Stop(Action cancel)
    {
        try
        {
            cancel();
        }
        catch (IOException)
        {
            // FFMpegCore writes to the standard input of an FFmpeg that may have just ended.
        }
    }

    [GeneratedRegex("""(\\+)(?="|\z)""")]
    private static partial Regex BackslashesBeforeQuote();
}
