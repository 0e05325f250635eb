using System.Net;
using StackExchange.Redis;

namespace Pipeline.Cluster.Connections;

/// <summary>A node's one connection to Redis, which Orleans shares. It reconnects for as long as it takes.</summary>
internal sealed class RedisLink : IAsyncDisposable
{
    private readonly string _prefix;
    private readonly string? _password;

    // The 1 is the version of the keys' layout. The braces keep them on one shard, as scripts require.
    private RedisLink(ConnectionMultiplexer connection, ConfigurationOptions options, string cluster)
    {
        Connection = connection;
        Options = options;
        _prefix = $"cfltrack:1:{{{cluster}}}:";
        _password = options.Password;
    }

    public IConnectionMultiplexer Connection { get; }

    public ConfigurationOptions Options { get; }

    /// <summary>Orleans's membership table.</summary>
    public RedisKey Members => Key("members");

    /// <returns>Null when the text is no address. The library's own message may quote a password.</returns>
    public static ConfigurationOptions? Parse(string text)
    {
        try
        {
            ConfigurationOptions options = ConfigurationOptions.Parse(text);
            return options.EndPoints.Count > 0 && options.EndPoints.All(IsWellFormed) ? options : null;
        }
        catch (Exception e) when (e is ArgumentException or FormatException or OverflowException)
        {
            return null;
        }
    }

    /// <summary>Returns whether or not the server answers.</summary>
    public static async Task<RedisLink> OpenAsync(ClusterSettings settings)
    {
        ConfigurationOptions options = Parse(settings.Redis)!;
        options.Password = settings.RedisPassword ?? options.Password;
        options.AbortOnConnectFail = false;
        options.IncludeDetailInExceptions = false;

        // Several attempts must fit into one lease, and a command must fail now rather than run minutes later.
        options.ConnectRetry = 1;
        options.ConnectTimeout = options.AsyncTimeout = 3000;
        options.ReconnectRetryPolicy = new LinearRetry(500);
        options.BacklogPolicy = BacklogPolicy.FailFast;
        return new RedisLink(await ConnectionMultiplexer.ConnectAsync(options), options, settings.Name);
    }

    public RedisKey Key(string name) => _prefix + name;

    public Task<RedisResult> RunAsync(string script, RedisKey[] keys, params RedisValue[] values) =>
        Connection.GetDatabase().ScriptEvaluateAsync(script, keys, values, CommandFlags.DemandMaster);

    /// <summary>Why a command failed, fit for a log.</summary>
    public string Explain(Exception failure)
    {
        string text = failure.ToString();
        if (text.Contains("AuthenticationFailure", StringComparison.Ordinal) || text.Contains("NOAUTH", StringComparison.Ordinal))
        {
            return "Redis refuses this node's password or TLS. Check cluster.redisPassword and cluster.redis.";
        }

        string message = string.IsNullOrEmpty(_password) ? failure.Message : failure.Message.Replace(_password, "***");
        return failure is RedisServerException ? $"Redis refuses a command: {message}" : "Redis does not answer.";
    }

    public ValueTask DisposeAsync() => Connection.DisposeAsync();

    private static bool IsWellFormed(EndPoint endpoint) =>
        endpoint is not DnsEndPoint named || Uri.CheckHostName(named.Host) != UriHostNameType.Unknown;
}
