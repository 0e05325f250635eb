using System.Globalization;

namespace Pipeline.Testing;

/// <summary>A real broker on loopback. It keeps its port, its sessions and its retained messages across a restart.</summary>
public sealed class MosquittoServer : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string _config;
    private ChildProcess? _process;

    /// <param name="settings">More lines for mosquitto.conf; a later line overrides an earlier one.</param>
    public MosquittoServer(params string[] settings) => _config = _folder.Write("mosquitto.conf", $"""
        user {Environment.UserName}
        persistence true
        persistence_location {_folder.Root}/
        max_queued_messages 0
        set_tcp_nodelay true
        listener {PortText} 127.0.0.1
        allow_anonymous true
        {string.Join('\n', settings)}

        """);

    public int Port { get; } = QuietPort.Next();

    public string PortText => Port.ToString(CultureInfo.InvariantCulture);

    public static async Task<MosquittoServer> StartNewAsync(params string[] settings)
    {
        var server = new MosquittoServer(settings);
        await server.StartAsync();
        return server;
    }

    public async Task StartAsync()
    {
        // Debian installs it outside an ordinary user's PATH.
        ChildProcess process =
            _process = new(File.Exists("/usr/sbin/mosquitto") ? "/usr/sbin/mosquitto" : "mosquitto", ["-c", _config]);
        await Eventually.True(() => process.HasExited
            ? throw new InvalidOperationException($"mosquitto did not start.\n{process.Errors}")
            : process.Errors.Contains(" running", StringComparison.Ordinal));
    }

    /// <summary>SIGTERM, on which it saves what it holds; or SIGKILL, on which it does not.</summary>
    public void Stop(string signal = "TERM")
    {
        using ChildProcess process = _process!;
        _process = null;
        process.Signal(signal);
        process.Wait();
    }

    public void Dispose()
    {
        _process?.Dispose();
        _folder.Dispose();
    }
}
