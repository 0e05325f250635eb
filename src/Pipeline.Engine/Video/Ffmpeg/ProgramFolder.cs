using FFMpegCore;

namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>
/// Points FFMpegCore at one program. It takes only a folder and expects the usual name there, so a program with another
/// name, such as <c>ffmpeg-7</c>, gets a link in a temporary folder.
/// </summary>
internal sealed class ProgramFolder : IDisposable
{
    private readonly DirectoryInfo? _temporary;

    /// <param name="program">A full path.</param>
    /// <param name="usualName"><c>ffmpeg</c> or <c>ffprobe</c>.</param>
    public ProgramFolder(string program, string usualName)
    {
        string expected = OperatingSystem.IsWindows() ? usualName + ".exe" : usualName;
        if (Path.GetFileName(program) != expected)
        {
            _temporary = Directory.CreateTempSubdirectory("cfltrack-");
            File.CreateSymbolicLink(Path.Combine(_temporary.FullName, expected), program);
        }

        Options = new FFOptions { BinaryFolder = _temporary?.FullName ?? Path.GetDirectoryName(program)! };
    }

    /// <summary>
    /// Pass these to every call. Otherwise FFMpegCore obeys an <c>ffmpeg.config.json</c> in the current folder.
    /// </summary>
    public FFOptions Options { get; }

    public void Dispose() => _temporary?.Delete(recursive: true);
}
