using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Video.Tests;

/// <summary>A server on loopback that answers each request with whatever bytes a test likes.</summary>
internal sealed class HttpCamera : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stop = new();
    private readonly Func<string, Stream, CancellationToken, Task> _answer;

    /// <param name="answer">Gets the request's text, and the connection, which is closed when it returns.</param>
    public HttpCamera(Func<string, Stream, CancellationToken, Task> answer)
    {
        _answer = answer;
        _listener.Start();
        CancellationToken stop = _stop.Token;
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = Serve(await _listener.AcceptTcpClientAsync(stop), stop);
            }
        });
    }

    public string Host => _listener.LocalEndpoint.ToString()!;

    /// <summary>With one, it speaks TLS from the next connection on.</summary>
    public X509Certificate2? Certificate { get; set; }

    public ConcurrentQueue<string> Requests { get; } = new();

    public static HttpCamera Silent() => new((_, _, stop) => Task.Delay(Timeout.Infinite, stop));

    /// <summary>Sends these bytes. Unless it <paramref name="closes"/>, it then freezes with the socket open.</summary>
    public static HttpCamera Sending(byte[] body, bool closes = true) => new(async (_, connection, stop) =>
    {
        await Send(connection, closes ? $"200 OK\r\nContent-Length: {body.Length}" : "200 OK", body);
        await Task.Delay(closes ? 0 : Timeout.Infinite, stop);
    });

    public static async Task Send(Stream connection, string statusAndHeaders, byte[]? body = null)
    {
        await connection.WriteAsync(Encoding.UTF8.GetBytes($"HTTP/1.1 {statusAndHeaders}\r\nConnection: close\r\n\r\n"));
        await connection.WriteAsync(body);
    }

    public void Dispose()
    {
        _stop.Cancel();
        _listener.Dispose();
        _stop.Dispose();
    }

    private async Task Serve(TcpClient client, CancellationToken stop)
    {
        using (client)
        {
            client.NoDelay = true;
            await using Stream connection = Certificate is null ? client.GetStream() : new SslStream(client.GetStream());
            if (connection is SslStream secured)
            {
                await secured.AuthenticateAsServerAsync(Certificate!);
            }

            using var reader = new StreamReader(connection);
            string request = "";
            while (await reader.ReadLineAsync(stop) is { Length: > 0 } line)
            {
                request += line + "\n";
            }

            Requests.Enqueue(request);
            await _answer(request, connection, stop);
        }
    }
}
