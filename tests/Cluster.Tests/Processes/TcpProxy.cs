using System.Net;
using System.Net.Sockets;

namespace Cluster.Tests.Processes;

/// <summary>Carries connections to a loopback port. While it is cut they stay open and silent, as on a real network.</summary>
internal sealed class TcpProxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _closing = new();
    private volatile TaskCompletionSource _whole = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public TcpProxy(int port)
    {
        Mend();
        _listener.Start();
        _ = AcceptAsync(port);
    }

    public string Address => _listener.LocalEndpoint.ToString()!;

    public void Cut() => _whole = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Mend() => _whole.SetResult();

    public void Dispose()
    {
        _closing.Cancel();
        _listener.Dispose();
    }

    private async Task AcceptAsync(int port)
    {
        while (true)
        {
            _ = JoinAsync(await _listener.AcceptTcpClientAsync(_closing.Token), port);
        }
    }

    private async Task JoinAsync(TcpClient near, int port)
    {
        using (near)
        {
            using var far = new TcpClient();
            await far.ConnectAsync(IPAddress.Loopback, port, _closing.Token);
            await Task.WhenAny(CarryAsync(near.GetStream(), far.GetStream()), CarryAsync(far.GetStream(), near.GetStream()));
        }
    }

    private async Task CarryAsync(Stream from, Stream to)
    {
        byte[] buffer = new byte[16384];
        for (int read; (read = await from.ReadAsync(buffer, _closing.Token)) > 0;)
        {
            await _whole.Task.WaitAsync(_closing.Token);
            await to.WriteAsync(buffer.AsMemory(0, read), _closing.Token);
        }
    }
}
