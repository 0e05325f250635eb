using System.Globalization;

namespace Pipeline.Testing;

/// <summary>A real RTSP camera on loopback that plays an H.264 or H.265 file in a loop, from its start for each viewer.</summary>
/// <remarks>It is off until <see cref="Start"/>, and keeps its port through every stop.</remarks>
public sealed class RtspCamera(string video) : IDisposable
{
    private ChildProcess? _server;

    /// <summary>The MP4 or Matroska file that the next <see cref="Start"/> serves. H.265 needs the tag hvc1.</summary>
    public string Video { get; set; } = video;

    public string Username { get; init; } = "viewer";

    /// <summary>What the next <see cref="Start"/> asks for; null lets anyone in.</summary>
    public string? Password { get; set; }

    /// <summary>Digest authentication, as most cameras use, in place of basic.</summary>
    public bool Digest { get; init; }

    /// <summary>Sends over UDP and refuses TCP.</summary>
    public bool UdpOnly { get; init; }

    public int Port { get; } = QuietPort.Next();

    /// <summary>The address, without credentials.</summary>
    public string Url => string.Create(CultureInfo.InvariantCulture, $"rtsp://127.0.0.1:{Port}/cam");

    /// <summary>Switches the camera on, and returns it once it listens.</summary>
    public async Task<RtspCamera> Start()
    {
        Stop();
        List<string> arguments = [Path.Combine(Checkout.Root, "tests", "Testing", "rtsp_camera.py"), Video];
        arguments.Add(string.Create(CultureInfo.InvariantCulture, $"--port={Port}"));
        arguments.AddRange(Password is null ? [] : [$"--user={Username}", $"--password={Password}"]);
        arguments.AddRange(Digest ? ["--digest"] : []);
        arguments.AddRange(UdpOnly ? ["--udp"] : []);

        // The GStreamer bindings belong to the system's Python, which need not be the first on the path.
        ChildProcess server = _server = new ChildProcess("/usr/bin/python3", arguments);
        await Eventually.True(() => server.Output.Length > 0 || server.HasExited);
        return server.HasExited
            ? throw new InvalidOperationException($"The RTSP camera did not start.\n{server.Wait().Errors}")
            : this;
    }

    /// <summary>Cuts the power: connections close, and new ones are refused.</summary>
    public void Stop()
    {
        _server?.Dispose();
        _server = null;
    }

    /// <summary>Hangs with its sockets open. New connections are accepted and get no answer.</summary>
    public void Freeze() => _server!.Signal("STOP");

    /// <summary>Goes on after <see cref="Freeze"/>, with a burst of the frames that are overdue.</summary>
    public void Thaw() => _server!.Signal("CONT");

    public void Dispose() => Stop();
}
