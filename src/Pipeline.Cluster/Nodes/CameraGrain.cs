using Orleans.Concurrency;
using Orleans.Runtime.Placement;
using Pipeline.Cluster.Leases;

namespace Pipeline.Cluster.Nodes;

[Alias("Camera")]
internal interface ICameraGrain : IGrainWithStringKey
{
    /// <summary>Runs the camera on the node <paramref name="to"/>, as soon as its lease is free.</summary>
    /// <param name="from">
    /// Where the caller believes that it runs. If it runs elsewhere, the caller is behind, and it stays.
    /// </param>
    /// <returns>False when the grain has set off for that node, and needs to be called again.</returns>
    [Alias("Run")]
    Task<bool> RunAsync(SiloAddress? from, SiloAddress to);

    /// <returns>The answer, which is null while the camera does not run, and the node that gave it.</returns>
    [AlwaysInterleave]
    [Alias("Ask")]
    Task<(byte[]? Answer, string Node)> AskAsync(byte[] request);
}

/// <summary>One camera. Its pipeline runs on the node where the grain is active, and ends with the activation.</summary>
[KeepAlive]
[GrainType("camera")]
internal sealed class CameraGrain(LeasedCameras cameras, ICameraRunner runner, ILocalSiloDetails here) : Grain, ICameraGrain
{
    private static readonly TimeSpan IdleCheck = TimeSpan.FromMinutes(1);

    private string Camera => this.GetPrimaryKeyString();

    /// <summary>Names the node for a grain that this call activates, or that migrates after it.</summary>
    public static void HintAt(SiloAddress node) => RequestContext.Set(IPlacementDirector.PlacementHintKey, node);

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        this.RegisterGrainTimer(LeaveIfIdle, IdleCheck, IdleCheck);
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) => StopAsync();

    public async Task<bool> RunAsync(SiloAddress? from, SiloAddress to)
    {
        if (to.Equals(here.SiloAddress))
        {
            await Task.Run(() => cameras.TakeAsync(Camera));
            return true;
        }

        if (cameras.Holds(Camera) && !here.SiloAddress.Equals(from))
        {
            return true;
        }

        await StopAsync();
        HintAt(to);
        MigrateOnIdle();
        return false;
    }

    public async Task<(byte[]? Answer, string Node)> AskAsync(byte[] request) =>
        (cameras.Holds(Camera) ? await Task.Run(() => runner.AnswerAsync(request)) : null, here.SiloAddress.Endpoint.ToString());

    // Off the grain's scheduler, so that nothing of the pipeline stays tied to it.
    private Task StopAsync() => Task.Run(() => cameras.GiveUpAsync(Camera));

    private Task LeaveIfIdle()
    {
        if (!cameras.Holds(Camera))
        {
            DeactivateOnIdle();
        }

        return Task.CompletedTask;
    }
}
