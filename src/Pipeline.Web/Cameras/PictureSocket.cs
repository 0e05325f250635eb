using System.Net.WebSockets;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Web.Access;
using Pipeline.Web.Http;

namespace Pipeline.Web.Cameras;

/// <summary>
/// Pictures of many cameras over one WebSocket, as a browser opens only six plain connections to a host. Each request gets
/// one answer, so nothing is encoded or queued for a viewer that has not asked.
/// </summary>
internal sealed class PictureSocket(WebSocket socket, ICameraDirectory directory, Viewer viewer)
{
    private const int MaxRequestBytes = 2048;
    private const int MaxWaitingRequests = 256;

    private bool _wasMisused;

    public static Task ServeAsync(HttpContext context, ICameraDirectory directory, Viewers viewers)
    {
        if (!context.WebSockets.IsWebSocketRequest)
        {
            throw new InputException("This route is a WebSocket. A proxy in between must pass the Upgrade header on.");
        }

        return viewers.ServeAsync(context, async viewer =>
        {
            using WebSocket socket = await context.WebSockets.AcceptWebSocketAsync();
            await new PictureSocket(socket, directory, viewer).RunAsync();
        });
    }

    private async Task RunAsync()
    {
        try
        {
            var sideBySide =
                new ParallelOptions { MaxDegreeOfParallelism = MaxWaitingRequests, CancellationToken = viewer.Ended };
            await Parallel.ForEachAsync(ReadRequestsAsync(), sideBySide, AnswerAsync);
            await viewer.SendAsync(() => _wasMisused
                ? socket.CloseOutputAsync(
                    WebSocketCloseStatus.InvalidPayloadData, """Send {"camera": "gate", "size": 640}.""", viewer.Ended)
                : socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, viewer.Ended));
        }
        catch (Exception e)
            when (e is WebSocketException || (e is OperationCanceledException && socket.State == WebSocketState.Aborted))
        {
            // The viewer left without closing the socket.
            viewer.Ended.ThrowIfCancellationRequested();
        }
    }

    private async IAsyncEnumerable<Request> ReadRequestsAsync([EnumeratorCancellation] CancellationToken cancellation = default)
    {
        byte[] buffer = new byte[MaxRequestBytes];
        while (!_wasMisused)
        {
            int length = 0;
            ValueWebSocketReceiveResult part;
            do
            {
                part = await socket.ReceiveAsync(buffer.AsMemory(length), cancellation);
                length += part.Count;
            }
            while (!part.EndOfMessage && length < buffer.Length);

            if (part.MessageType == WebSocketMessageType.Close)
            {
                yield break;
            }

            Request? request = part.EndOfMessage ? Parse(buffer.AsSpan(0, length)) : null;
            _wasMisused = request is null;
            if (request is not null)
            {
                yield return request;
            }
        }
    }

    private static Request? Parse(ReadOnlySpan<byte> message)
    {
        try
        {
            return JsonSerializer.Deserialize<Request>(message, ApiJson.Options) is { Camera: not null } request ? request : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private async ValueTask AnswerAsync(Request request, CancellationToken cancellation)
    {
        LivePicture? picture = null;
        string? problem = null;
        try
        {
            picture = await directory.PictureAsync(request.Camera, new(request.Size, Boxes: false, request.After), cancellation);
        }
        catch (Exception e) when (e is CameraUnavailableException or UnknownCameraException)
        {
            problem = e.Message;
        }

        var answer = new Answer(request.Camera, picture?.Frame, problem);
        byte[] line = [.. JsonSerializer.SerializeToUtf8Bytes(answer, ApiJson.Options), (byte)'\n'];
        await viewer.SendAsync(async () =>
        {
            await socket.SendAsync(line, WebSocketMessageType.Binary, endOfMessage: false, viewer.Ended);
            await socket.SendAsync(picture?.Jpeg ?? [], WebSocketMessageType.Binary, endOfMessage: true, viewer.Ended);
        });
    }

    private sealed record Request(string Camera, int Size = 640, long? After = null);

    private sealed record Answer(string Camera, FrameInfo? Frame, string? Problem);
}
