using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using Pipeline.Cluster;
using Pipeline.Cluster.Connections;
using Pipeline.Cluster.Nodes;
using Pipeline.Engine.Cameras;
using Pipeline.Testing;

namespace Bench.Cluster;

/// <summary>A real cluster node whose cameras only print that they start and stop.</summary>
/// <param name="list">A file of camera names, which appears when the cameras are to be placed.</param>
internal sealed class StandInNode(string list) : ICameraRunner
{
    public const string Ready = "ready";

    private string[]? _cameras;

    public IEnumerable<string> Configured => (_cameras ??= File.Exists(list) ? File.ReadAllLines(list) : null) ?? [];

    public static async Task RunAsync(string redis, int port, string list)
    {
        var told = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var onTerm = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal =>
        {
            signal.Cancel = true;
            told.TrySetResult();
        });
        var settings = new ClusterSettings
        {
            Redis = redis,
            RedisPassword = RedisServer.Password,
            Address = "127.0.0.1",
            Port = port,
        };
        using ILoggerFactory loggers = LoggerFactory.Create(logging => logging
            .SetMinimumLevel(LogLevel.Warning)
            .AddFilter("Orleans", LogLevel.Critical)
            .AddSimpleConsole(format => (format.SingleLine, format.TimestampFormat) = (true, "HH:mm:ss "))
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace));
        await using ClusterNode node = await ClusterNode.StartAsync(
            settings, new StandInNode(list), loggers, TimeProvider.System);
        await Eventually.True(() => node.Peers is not null, seconds: 120);
        Console.WriteLine(Ready);
        await Task.WhenAny(told.Task, node.Failure);
    }

    public Task<bool> RunAsync(string camera, Ownership ownership)
    {
        Console.WriteLine($"+{camera}");
        return Task.FromResult(true);
    }

    public Task StopAsync(string camera)
    {
        Console.WriteLine($"-{camera}");
        return Task.CompletedTask;
    }

    public Task<byte[]> AnswerAsync(byte[] request) => throw new NotSupportedException("Stand-ins have no viewers.");
}
