using Pipeline.Testing;

namespace Bench.Worker;

/// <summary>Breaks one thing after another around a worker, each for a few seconds.</summary>
internal sealed class FaultInjector(WorkerProcess worker, RtspCamera[] cameras, MosquittoServer broker)
{
    private readonly Random _random = new(1);
    private readonly Dictionary<object, Task> _underWay = [];

    public int Count { get; private set; }

    public async Task RunAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            RtspCamera camera = cameras[_random.Next(cameras.Length)];
            var outage = TimeSpan.FromSeconds(1 + 11 * _random.NextDouble());
            switch (_random.Next(7))
            {
                case 0 or 1:
                    Break(camera, camera.Stop, outage, camera.Start);
                    break;
                case 2 or 3:
                    Break(camera, camera.Freeze, outage, () => Task.Run(camera.Thaw, CancellationToken.None));
                    break;
                case 4:
                    Break(broker, () => broker.Stop(), outage, broker.StartAsync);
                    break;
                default:
                    KillOrFreezeADecoder();
                    break;
            }

            await Task.Delay(TimeSpan.FromSeconds(2 + 3 * _random.NextDouble()), CancellationToken.None);
        }

        await Task.WhenAll(_underWay.Values);
    }

    private void Break(object part, Action begin, TimeSpan outage, Func<Task> mend)
    {
        if (_underWay.GetValueOrDefault(part) is null or { IsCompletedSuccessfully: true })
        {
            Count++;
            _underWay[part] = Task.Run(async () =>
            {
                begin();
                await Task.Delay(outage);
                await mend();
            });
        }
    }

    private void KillOrFreezeADecoder()
    {
        if (worker.Children() is { Length: > 0 } decoders)
        {
            Count++;
            ChildProcess.Run("kill", "-s", _random.Next(2) == 0 ? "KILL" : "STOP", $"{decoders[_random.Next(decoders.Length)]}");
        }
    }
}
