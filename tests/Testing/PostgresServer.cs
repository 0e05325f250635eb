using System.Globalization;

namespace Pipeline.Testing;

/// <summary>A real PostgreSQL on loopback, with a password. It keeps its port and its data across a restart.</summary>
public sealed class PostgresServer : IDisposable
{
    public const string User = "cfltrack";

    /// <summary>It has the characters that break URLs, and tests look for it where it must not be.</summary>
    public const string Password = "s3cr@t/#%:pg";

    private static readonly string Programs = Directory.Exists("/usr/lib/postgresql")
        ? Directory.GetDirectories("/usr/lib/postgresql").Select(version => $"{version}/bin/").Order().Last()
        : "";

    private static readonly string[] AsNobody = ["--reuid=nobody", "--regid=65534", "--clear-groups"];

    private readonly ScratchFolder _folder = new();
    private ChildProcess? _process;
    private int _databases;

    public PostgresServer()
    {
        string passwordFile = _folder.Write("password", Password);
        if (Environment.IsPrivilegedProcess)
        {
            ChildProcess.Run("chown", "-R", "nobody", _folder.Root).EnsureSuccess();
        }

        using ChildProcess init = Launch(
            "initdb", "-D", _folder["data"], "-U", User, "--pwfile", passwordFile,
            "-A", "scram-sha-256", "-E", "UTF8", "--no-locale", "-N");
        init.Wait().EnsureSuccess();
    }

    public int Port { get; } = QuietPort.Next();

    private string PortText => Port.ToString(CultureInfo.InvariantCulture);

    public static async Task<PostgresServer> StartNewAsync()
    {
        var server = new PostgresServer();
        await server.StartAsync();
        return server;
    }

    public string Connection(string database = "postgres") =>
        $"Host=127.0.0.1;Port={PortText};Database={database};Username={User};Password={Password}";

    /// <summary>Makes an empty database and returns its name.</summary>
    public string CreateDatabase()
    {
        string name = $"test{Interlocked.Increment(ref _databases)}";
        Query("postgres", $"CREATE DATABASE {name}");
        return name;
    }

    /// <summary>What psql prints, without headers.</summary>
    public string Query(string database, string sql)
    {
        using var psql = new ChildProcess(
            $"{Programs}psql",
            ["-XAt", "-h", "127.0.0.1", "-p", PortText, "-U", User, "-d", database, "-c", sql],
            new Dictionary<string, string> { ["PGPASSWORD"] = Password });
        return psql.Wait().EnsureSuccess().Output.Trim();
    }

    /// <summary>Makes the server offer TLS from its next start.</summary>
    public void UseTls(TestCertificate certificate)
    {
        foreach (var (source, name) in new[] { (certificate.File, "server.crt"), (certificate.KeyFile, "server.key") })
        {
            string readable = _folder.Write(name, File.ReadAllText(source));
            using ChildProcess copy = Launch("/usr/bin/install", "-m", "600", readable, "data");
            copy.Wait().EnsureSuccess();
        }

        File.AppendAllText(_folder["data/postgresql.conf"], "ssl = on\n");
    }

    /// <summary>Makes the server a standby, which takes no writes, from its next start.</summary>
    public void Demote() => _folder.Write("data/standby.signal", "");

    public async Task StartAsync()
    {
        // Without fsync it still survives its own crash, which is all that a test can cause.
        ChildProcess process = _process = Launch(
            "postgres", "-D", _folder["data"], "-h", "127.0.0.1", "-p", PortText, "-k", "", "-F", "-c", "shared_buffers=16MB");
        await Eventually.True(() => process.HasExited
            ? throw new InvalidOperationException($"PostgreSQL did not start.\n{process.Errors}")
            : process.Errors.Contains("ready to accept", StringComparison.Ordinal));
    }

    /// <param name="crash">Stops without a checkpoint, so that the next start has to recover.</param>
    public void Stop(bool crash = false)
    {
        using ChildProcess process = _process!;
        _process = null;
        process.Signal(crash ? "QUIT" : "INT");
        process.Wait();
    }

    public void Dispose()
    {
        if (_process is { HasExited: false })
        {
            Stop(crash: true);
        }

        _folder.Dispose();
    }

    // PostgreSQL refuses to run as root.
    private ChildProcess Launch(string program, params string[] arguments) => Environment.IsPrivilegedProcess
        ? new("setpriv", [.. AsNobody, Path.Combine(Programs, program), .. arguments], folder: _folder.Root)
        : new(Path.Combine(Programs, program), arguments, folder: _folder.Root);
}
