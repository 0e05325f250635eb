using Orleans.Concurrency;
using Pipeline.Cluster.Placement;

namespace Pipeline.Cluster.Nodes;

[Alias("Planner")]
internal interface IPlannerGrain : IGrainWithIntegerKey
{
    /// <summary>Does nothing. Every node calls it each second, which makes Orleans keep a planner on some live node.</summary>
    [OneWay]
    [AlwaysInterleave]
    [Alias("Wake")]
    Task WakeAsync();

    /// <summary>Places and moves cameras now, without waiting for the next round.</summary>
    [Alias("Balance")]
    Task BalanceAsync();
}

/// <summary>Tells the camera grains where to run. It asks the nodes afresh each round, so its loss loses nothing.</summary>
[KeepAlive]
[GrainType("planner")]
internal sealed class PlannerGrain(Peers peers, ILogger<PlannerGrain> logger, TimeProvider time) : Grain, IPlannerGrain
{
    private static readonly TimeSpan Round = TimeSpan.FromSeconds(1);

    // Kubernetes takes up to about this long to bring an edited ConfigMap to every pod.
    private static readonly TimeSpan ConfigPropagationTime = TimeSpan.FromSeconds(90);

    // The first call sends the grain to its node, and the next starts it there.
    private const int CallsPerMove = 3;

    private long? _differSince;
    private bool _hasWarnedOfConfigs;
    private int _withoutRoom;

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        this.RegisterGrainTimer(BalanceAsync, TimeSpan.Zero, Round);
        return Task.CompletedTask;
    }

    public Task WakeAsync() => Task.CompletedTask;

    public async Task BalanceAsync()
    {
        SiloAddress[] nodes = peers.Active;
        NodeReport?[] reports = await peers.AskAsync(nodes, node => node.ReportAsync());

        // A silent node may still run anything. Orleans will soon hear from it, or declare it dead.
        if (reports.Contains(null))
        {
            return;
        }

        var spread = new CameraBalancer([.. reports.OfType<NodeReport>()]);
        _differSince = spread.ConfigsDiffer ? _differSince ?? time.GetTimestamp() : null;
        bool awaitsConfig = _differSince is { } since && time.GetElapsedTime(since) < ConfigPropagationTime;
        List<Move> moves = spread.Plan(awaitsConfig);
        Warn(spread.ConfigsDiffer && !awaitsConfig, spread.WithoutRoom);
        await Task.WhenAll(
            moves.Select(move => MoveAsync(move.Camera, move.From is { } from ? nodes[from] : null, nodes[move.To])));
    }

    private async Task MoveAsync(string camera, SiloAddress? from, SiloAddress to)
    {
        try
        {
            var grain = GrainFactory.GetGrain<ICameraGrain>(camera);
            CameraGrain.HintAt(to);
            bool hasArrived = false;
            for (int call = 0; call < CallsPerMove && !hasArrived; call++)
            {
                hasArrived = await grain.RunAsync(from, to);
            }
        }
        catch (Exception e)
        {
            ClusterLog.StepFailed(logger, e);
        }
    }

    private void Warn(bool configsDiffer, int withoutRoom)
    {
        if (configsDiffer && !_hasWarnedOfConfigs)
        {
            ClusterLog.ConfigsDiffer(logger);
        }

        if (withoutRoom > _withoutRoom)
        {
            ClusterLog.NoRoom(logger, withoutRoom);
        }

        _hasWarnedOfConfigs = configsDiffer;
        _withoutRoom = withoutRoom;
    }
}
