using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;

namespace Events.Tests.Doubles;

/// <summary>Carries connections to a loopback port. Answers come back late, as from afar, but no less of them.</summary>
internal sealed class DistantLink : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _closing = new();

    public DistantLink(int port, TimeSpan roundTrip)
    {
        _listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = JoinAsync(await _listener.AcceptTcpClientAsync(_closing.Token), port, roundTrip);
            }
        });
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public void Dispose()
    {
        _closing.Cancel();
        _listener.Dispose();
    }

    private async Task JoinAsync(TcpClient near, int port, TimeSpan roundTrip)
    {
        using (near)
        {
            using var far = new TcpClient { NoDelay = true };
            await far.ConnectAsync(IPAddress.Loopback, port, _closing.Token);
            var underWay = Channel.CreateUnbounded<(Task Due, byte[] Bytes)>();
            await Task.WhenAny(near.GetStream().CopyToAsync(far.GetStream(), _closing.Token), ReceiveAsync(), DeliverAsync());

            async Task ReceiveAsync()
            {
                byte[] buffer = new byte[16384];
                for (int read; (read = await far.GetStream().ReadAsync(buffer, _closing.Token)) > 0;)
                {
                    underWay.Writer.TryWrite((Task.Delay(roundTrip), buffer[..read]));
                }
            }

            async Task DeliverAsync()
            {
                await foreach (var (due, bytes) in underWay.Reader.ReadAllAsync(_closing.Token))
                {
                    await due;
                    await near.GetStream().WriteAsync(bytes, _closing.Token);
                }
            }
        }
    }
}
