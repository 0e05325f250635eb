using System.Net;

namespace Pipeline.Cluster;

internal static partial class ClusterLog
{
    [LoggerMessage(LogLevel.Information, "Joined the cluster \"{Cluster}\" as {Node}.")]
    public static partial void Joined(ILogger logger, string cluster, IPEndPoint node);

    [LoggerMessage(
        LogLevel.Warning,
        "Still joining the cluster. Every node must reach this one at {Node}, and all must have the same cluster.tls.")]
    public static partial void StillJoining(ILogger logger, IPEndPoint node);

    [LoggerMessage(LogLevel.Information, "The cluster's nodes are now {Nodes}.")]
    public static partial void NodesChanged(ILogger logger, string nodes);

    [LoggerMessage(
        LogLevel.Warning,
        "A node was refused, because cluster.tls.authority does not accept its certificate \"{Subject}\": {Reason}.")]
    public static partial void Refused(ILogger logger, string subject, string reason);

    [LoggerMessage(LogLevel.Warning, "{Problem} Until it works, no camera can start or move.")]
    public static partial void RedisAway(ILogger logger, string problem);

    [LoggerMessage(LogLevel.Information, "Redis answers again.")]
    public static partial void RedisBack(ILogger logger);

    [LoggerMessage(LogLevel.Information, "Redis had lost the list of nodes, and this node has put it back.")]
    public static partial void TableRestored(ILogger logger);

    [LoggerMessage(
        LogLevel.Information,
        "Redis is new or has just returned. Cameras start within {Seconds} s, when no older lease can be left.")]
    public static partial void OnHold(ILogger logger, double seconds);

    [LoggerMessage(LogLevel.Information, "{Camera}: taken over, with epoch {Epoch}.")]
    public static partial void Taken(ILogger logger, string camera, long epoch);

    [LoggerMessage(LogLevel.Information, "{Camera}: given up.")]
    public static partial void GivenUp(ILogger logger, string camera);

    [LoggerMessage(
        LogLevel.Warning, "{Camera}: stopped, because its lease ran out. This node was cut off, frozen or overloaded.")]
    public static partial void LeaseLost(ILogger logger, string camera);

    [LoggerMessage(LogLevel.Warning, "{Count} cameras wait for a node with room. Add a node, or raise cluster.maxCameras.")]
    public static partial void NoRoom(ILogger logger, int count);

    [LoggerMessage(LogLevel.Warning, "The nodes' configs list different cameras. Each camera runs on a node that has it.")]
    public static partial void ConfigsDiffer(ILogger logger);

    [LoggerMessage(LogLevel.Debug, "A step failed, and is tried again.")]
    public static partial void StepFailed(ILogger logger, Exception exception);

    [LoggerMessage(LogLevel.Error, "This node stops with exit code 1, and joins afresh when it is restarted. {Reason}")]
    public static partial void Failed(ILogger logger, string reason);
}
