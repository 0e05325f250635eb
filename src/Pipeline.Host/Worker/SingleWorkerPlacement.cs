using Pipeline.Engine.Cameras;
using Pipeline.Host.Configuration;

namespace Pipeline.Host.Worker;

/// <summary>Runs every configured camera in this process.</summary>
internal sealed class SingleWorkerPlacement(CurrentSettings settings, LocalCameras cameras, WorkerSinks sinks)
    : ICameraPlacement
{
    public Task ApplyAsync(CancellationToken cancellation)
    {
        var wanted = settings.Value.Cameras;

        // Sinks first: a new one starts with the events that follow it.
        sinks.Apply([.. wanted.Select(camera => LocalCameras.Outline(camera.Key, camera.Value.Settings))]);
        return Task.WhenAll([
            .. cameras.All.Select(running => running.Camera.Name).Where(name => !wanted.ContainsKey(name))
                .Select(cameras.StopAsync),
            .. wanted.Select(camera => cameras.RunAsync(camera.Key, camera.Value.Settings))]);
    }

    public Task DrainAsync(CancellationToken cancellation) =>
        Task.WhenAll(cameras.All.Select(running => cameras.StopAsync(running.Camera.Name)));
}
