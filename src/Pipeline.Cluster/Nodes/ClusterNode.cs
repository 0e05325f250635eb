using System.Net;
using System.Net.Sockets;
using Pipeline.Abstractions;
using Pipeline.Cluster.Connections;
using Pipeline.Cluster.Leases;

namespace Pipeline.Cluster.Nodes;

/// <summary>This process's life in the cluster: it waits for Redis, joins, keeps its leases, and leaves.</summary>
internal sealed class ClusterNode : IAsyncDisposable
{
    private static readonly TimeSpan Beat = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LapseCheck = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan RestoreWait = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan SlowJoin = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LeavingStep = TimeSpan.FromSeconds(5);

    private readonly CancellationTokenSource _stopping = new();
    private readonly TaskCompletionSource<string> _failure = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ClusterSettings _settings;
    private readonly RedisLink _redis;
    private readonly ILogger _logger;
    private readonly TimeProvider _time;
    private readonly IHost _silo;
    private readonly Task _joining;
    private volatile Peers? _peers;
    private string _nodes = "";

    private ClusterNode(
        ClusterSettings settings, RedisLink redis, ICameraRunner runner, ILoggerFactory loggers, TimeProvider time)
    {
        _settings = settings;
        _redis = redis;
        _logger = loggers.CreateLogger<ClusterNode>();
        _time = time;
        var leaseStore = new LeaseStore(redis, time);
        Cameras = new LeasedCameras(leaseStore, runner, _logger);
        Heartbeat = new Heartbeat(settings, redis, leaseStore, Cameras, _logger, time);
        _ = RepeatAsync(Beat, () => Heartbeat.BeatAsync(Peers));
        _ = RepeatAsync(LapseCheck, Cameras.StopLapsedAsync);
        _silo = NodeSilo.Build(settings, redis, loggers, Fail, services =>
            services.AddSingleton(time).AddSingleton(runner).AddSingleton(Cameras).AddSingleton(Heartbeat));
        _joining = Task.Run(JoinAsync);
    }

    public RedisLink Redis => _redis;

    public LeasedCameras Cameras { get; }

    public Heartbeat Heartbeat { get; }

    /// <summary>Null until this node has joined.</summary>
    public Peers? Peers => _peers;

    /// <summary>Completes, with the reason, if this node cannot go on. Only a new process can join again.</summary>
    public Task<string> Failure => _failure.Task;

    /// <summary>Returns without waiting for Redis or for other nodes.</summary>
    /// <exception cref="InputException">The address is not this machine's, or the port is taken.</exception>
    public static async Task<ClusterNode> StartAsync(
        ClusterSettings settings, ICameraRunner runner, ILoggerFactory loggers, TimeProvider time)
    {
        RequireFree(settings.Endpoint());
        return new ClusterNode(settings, await RedisLink.OpenAsync(settings), runner, loggers, time);
    }

    /// <summary>Stops the cameras, has other nodes start them, and leaves. No step waits long for Redis or for a node.</summary>
    public async ValueTask DisposeAsync()
    {
        await Cameras.CloseAsync();
        Peers? peers = Failure.IsCompleted ? null : Peers;
        if (peers is not null)
        {
            await BrieflyAsync(Heartbeat.HasRedis
                ? peers.Planner.BalanceAsync()
                : peers.AskAsync(peers.Others, node => node.MarkDepartedAsync(peers.Self)));
        }

        await _stopping.CancelAsync();
        await BrieflyAsync(_joining);

        // Without Redis, Orleans would try for a minute to write that it has left.
        if (Heartbeat.HasRedis && !Failure.IsCompleted)
        {
            await BrieflyAsync(Task.Run(() => _silo.StopAsync()));
        }

        await BrieflyAsync(_redis.DisposeAsync().AsTask());
    }

    private static void RequireFree(IPEndPoint endpoint)
    {
        try
        {
            using var socket = new Socket(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(endpoint);
        }
        catch (SocketException e)
        {
            throw new InputException(
                $"cluster: this node cannot listen on {endpoint}: {e.Message}. Check cluster.address and cluster.port.", e);
        }
    }

    private async Task JoinAsync()
    {
        CancellationToken stopping = _stopping.Token;
        IPEndPoint self = _settings.Endpoint();
        try
        {
            if (await Heartbeat.Reached.WaitAsync(stopping))
            {
                // If other nodes are running, they put their table back before this one can start a second cluster.
                ClusterLog.OnHold(_logger, Lease.Exclusion.TotalSeconds);
                await Task.Delay(RestoreWait, _time, stopping);
            }

            using (_time.CreateTimer(_ => ClusterLog.StillJoining(_logger, self), null, SlowJoin, SlowJoin))
            {
                await _silo.StartAsync(stopping);
            }

            Peers peers = _peers = _silo.Services.GetRequiredService<Peers>();
            ClusterLog.Joined(_logger, _settings.Name, self);
            _ = RepeatAsync(Beat, () => WatchAsync(peers));
        }
        catch (Exception e) when (!stopping.IsCancellationRequested)
        {
            Fail($"It could not join the cluster: {e.Message}");
        }
    }

    private Task WatchAsync(Peers peers)
    {
        string nodes = string.Join(", ", peers.Active.Select(node => node.Endpoint));
        if (nodes != _nodes)
        {
            ClusterLog.NodesChanged(_logger, _nodes = nodes);
        }

        if (Heartbeat.IsTableLost)
        {
            Fail("Redis has lost the latest change of membership.");
        }

        return peers.Planner.WakeAsync();
    }

    private void Fail(string reason)
    {
        if (!_stopping.IsCancellationRequested && _failure.TrySetResult(reason))
        {
            ClusterLog.Failed(_logger, reason);
        }
    }

    private async Task RepeatAsync(TimeSpan period, Func<Task> step)
    {
        using var timer = new PeriodicTimer(period, _time);
        using var onStop = _stopping.Token.Register(timer.Dispose);
        do
        {
            try
            {
                await step();
            }
            catch (Exception e)
            {
                ClusterLog.StepFailed(_logger, e);
            }
        }
        while (await timer.WaitForNextTickAsync());
    }

    private async Task BrieflyAsync(Task step) =>
        await step.WaitAsync(LeavingStep, _time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
