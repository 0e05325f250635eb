using Orleans.Configuration;
using Pipeline.Cluster.Connections;

namespace Pipeline.Cluster.Nodes;

/// <summary>
/// Sets Orleans up in a host of its own, so that the worker's server neither waits for Redis nor stops with it.
/// </summary>
internal static class NodeSilo
{
    /// <param name="onFatal">Called with the reason when Orleans cannot go on, in place of its crashing the process.</param>
    public static IHost Build(
        ClusterSettings settings, RedisLink redis, ILoggerFactory loggers, Action<string> onFatal,
        Action<IServiceCollection> addServices)
    {
        var builder = new HostApplicationBuilder(new HostApplicationBuilderSettings { DisableDefaults = true });
        builder.UseOrleans(silo =>
        {
            silo.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = settings.Name)
                .ConfigureEndpoints(settings.Endpoint().Address, settings.Port, gatewayPort: 0)
                .Configure<ClusterMembershipOptions>(DetectFailuresSoon)
                .Configure<SiloMessagingOptions>(messaging => messaging.ResponseTimeout = TimeSpan.FromSeconds(10))
                .AddGrainService<NodeService>();
            silo.UseRedisClustering(table =>
            {
                table.ConfigurationOptions = redis.Options;
                table.CreateMultiplexer = _ => Task.FromResult((redis.Connection, true));
                table.CreateRedisKey = _ => redis.Members;
            });

            // This directory rebuilds a lost node's entries from the live nodes, whose grains so stay active.
            // Its own wait after a crash is not needed, since the cameras' leases do that job.
#pragma warning disable ORLEANSEXP003
            silo.AddDistributedGrainDirectory()
                .Configure<GrainDirectoryOptions>(directory => directory.RangeLeaseDuration = TimeSpan.Zero);
#pragma warning restore ORLEANSEXP003
            if (settings.Tls is { } tls)
            {
                silo.UseTls(new NodeTls(tls, loggers.CreateLogger<NodeTls>()).Configure);
            }
        });

        var owner = new Owner(onFatal);
        addServices(builder.Services
            .AddSingleton(loggers)
            .AddSingleton(settings)
            .AddSingleton<IHostLifetime>(owner)
            .AddSingleton<IFatalErrorHandler>(owner)
            .AddSingleton<Peers>());
        return builder.Build();
    }

    private static void DetectFailuresSoon(ClusterMembershipOptions membership)
    {
        // Three missed probes make a node dead, after 9 to 12 s: about when its leases expire.
        membership.ProbeTimeout = membership.MinProbeTimeout = TimeSpan.FromSeconds(3);
        membership.MaxProbeTimeout = TimeSpan.FromSeconds(4);

        // After a crash of the whole cluster, new nodes can evict the old entries once these are three writes late.
        membership.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(3);
        membership.TableRefreshTimeout = TimeSpan.FromSeconds(3);
        membership.MaxJoinAttemptTime = TimeSpan.FromSeconds(90);
    }

    /// <summary>Leaves signals and the exit to the worker.</summary>
    private sealed class Owner(Action<string> onFatal) : IHostLifetime, IFatalErrorHandler
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public bool IsUnexpected(Exception exception) => exception is not ThreadAbortException;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) =>
            onFatal(
                exception is null ? "The cluster has declared it dead." : $"Orleans failed in {context}: {exception.Message}");
    }
}
