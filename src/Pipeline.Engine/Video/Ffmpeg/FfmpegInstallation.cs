using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>An FFmpeg program, and which spelling of the options it knows.</summary>
/// <param name="Libavformat">The library's version, which builds from git also have: 58.76 in FFmpeg 4.4, 59.27 in 5.1.</param>
internal sealed partial record FfmpegInstallation(string Program, Version Libavformat)
{
    private const string HowToInstall = "Install FFmpeg 4.4 or later (Debian and Ubuntu: sudo apt install ffmpeg; "
        + "macOS: brew install ffmpeg), or set CFLTRACK_FFMPEG to the program's path.";

    private static FfmpegInstallation? s_current;
    private static object? s_finding;

    /// <summary>The one named by <c>CFLTRACK_FFMPEG</c>, or else on the path. A failure is not remembered.</summary>
    /// <exception cref="InputException">There is none, or it is too old.</exception>
    public static FfmpegInstallation Current => LazyInitializer.EnsureInitialized(ref s_current, ref s_finding, () =>
        Find(Environment.GetEnvironmentVariable("CFLTRACK_FFMPEG") is { Length: > 0 } chosen ? chosen : "ffmpeg"));

    /// <summary>FFmpeg 5.0 let an input list carry options, and renamed RTSP's <c>stimeout</c> to <c>timeout</c>.</summary>
    public bool IsAtLeast5 => Libavformat.Major >= 59;

    /// <summary>FFmpeg 5.1 replaced <c>-vsync</c>.</summary>
    public bool HasFpsMode => Libavformat >= new Version(59, 27);

    /// <summary>From FFmpeg 6 on, <c>-hwaccel qsv</c> chooses the codec's Quick Sync decoder. Before, the CPU decoded.</summary>
    public bool SelectsQsvDecoder => Libavformat.Major >= 60;

    /// <summary>
    /// FFmpeg 7 keeps full range unless told otherwise. Before, asking for <c>yuv420p</c> was enough for JPEG formats.
    /// </summary>
    public bool KeepsFullRange => Libavformat.Major >= 61;

    /// <summary>FFmpeg 9 refuses an untrusted certificate unless told otherwise.</summary>
    public bool ChecksCertificates => Libavformat.Major >= 63;

    public static FfmpegInstallation Find(string name)
    {
        string program = Locate(name) ?? throw new InputException($"{name} was not found. {HowToInstall}");
        try
        {
            using var process = Process.Start(new ProcessStartInfo(program, "-version") { RedirectStandardOutput = true })!;
            Match version = LibavformatLine().Match(process.StandardOutput.ReadToEnd());
            process.WaitForExit();
            int Part(int group) => version.Success ? int.Parse(version.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : 0;
            var found = new Version(Part(1), Part(2));
            return found >= new Version(58, 76)
                ? new FfmpegInstallation(program, found)
                : throw new InputException($"{program} is too old, or is not FFmpeg. {HowToInstall}");
        }
        catch (Win32Exception e)
        {
            throw new InputException($"{program} cannot be run. {HowToInstall}", e);
        }
    }

    /// <summary>The ffprobe that came with this FFmpeg (<c>ffprobe-7</c> for <c>ffmpeg-7</c>), or else the path's.</summary>
    public string? LocateFfprobe()
    {
        string sibling = Path.Combine(
            Path.GetDirectoryName(Program)!, Path.GetFileName(Program).Replace("ffmpeg", "ffprobe", StringComparison.Ordinal));
        return (sibling == Program ? null : Locate(sibling)) ?? Locate("ffprobe");
    }

    /// <summary>The full path of a program given by its path or its name.</summary>
    public static string? Locate(string name)
    {
        IEnumerable<string> candidates = Path.GetFileName(name) != name
            ? [name]
            : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
                .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? Path.ChangeExtension(name, "exe") : name));
        return candidates.Where(File.Exists).Select(Path.GetFullPath).FirstOrDefault();
    }

    [GeneratedRegex(@"^libavformat +([0-9]{1,4})\. *([0-9]{1,4})", RegexOptions.Multiline)]
    private static partial Regex LibavformatLine();
}
