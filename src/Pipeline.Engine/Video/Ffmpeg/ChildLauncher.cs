using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;

namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>Starts programs that die with this process, however it ends, and that a terminal's Ctrl-C does not reach.</summary>
/// <remarks>
/// util-linux's <c>setpriv</c> and <c>setsid</c> arrange this and then become the program, so no extra process stays.
/// Where they are missing, FFmpeg ends at its next write to the closed pipe, or at its own network timeout.
/// </remarks>
internal static class ChildLauncher
{
    private static readonly BlockingCollection<Task> Requests = StartLaunchingThread();
    private static readonly Lazy<string[]> Prefix =
        new(() => [.. IfAvailable("setpriv", "--pdeathsig", "KILL"), .. IfAvailable("setsid")]);

    public static Process Start(string program, IEnumerable<string> arguments)
    {
        ProcessStartInfo start = Redirected([.. Prefix.Value, program, .. arguments]);

        // Colours would break the log's format, and a report file would hold the camera's password.
        start.Environment["AV_LOG_FORCE_NOCOLOR"] = "1";
        start.Environment.Remove("FFREPORT");

        var request = new Task<Process>(() => Process.Start(start)!);
        Requests.Add(request);
        return request.GetAwaiter().GetResult();
    }

    // Linux sends the parent-death signal when the thread that started the child ends, so one lasting thread starts them all.
    private static BlockingCollection<Task> StartLaunchingThread()
    {
        var requests = new BlockingCollection<Task>();
        new Thread(() =>
        {
            foreach (Task request in requests.GetConsumingEnumerable())
            {
                request.RunSynchronously(TaskScheduler.Default);
            }
        })
        { IsBackground = true, Name = "ffmpeg launcher" }.UnsafeStart();
        return requests;
    }

    // BusyBox has a setpriv without this option.
    private static string[] IfAvailable(string name, params string[] options)
    {
        if (!OperatingSystem.IsLinux() || FfmpegInstallation.Locate(name) is not { } program)
        {
            return [];
        }

        try
        {
            using Process trial = Process.Start(Redirected([program, .. options, "/bin/sh", "-c", ":"]))!;
            trial.WaitForExit();
            return trial.ExitCode == 0 ? [program, .. options] : [];
        }
        catch (Win32Exception)
        {
            return [];
        }
    }

    private static ProcessStartInfo Redirected(string[] command) => new(command[0], command[1..])
    {
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
        CreateNoWindow = true,
    };
}
