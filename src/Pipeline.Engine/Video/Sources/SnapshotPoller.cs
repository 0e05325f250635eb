using System.Diagnostics;
using static System.FormattableString;

namespace Pipeline.Engine.Video.Sources;

/// <summary>Makes a video of a URL that gives one picture of the moment, by asking for it again and again.</summary>
internal sealed class SnapshotPoller : IPictureInput, IDisposable
{
    private const double DefaultFps = 5;

    // Asking faster than a camera renews its picture would make things stop and go. An unchanged picture is passed on only
    // this often, which shows that the camera is alive.
    private static readonly TimeSpan RepeatInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(0.2);

    private readonly SnapshotClient _client;
    private readonly TimeSpan _period;
    private readonly TimeSpan _timeout;
    private readonly CancellationTokenSource _stop;
    private readonly CancellationToken _stopping;
    private byte[] _picture = [];

    private SnapshotPoller(SnapshotClient client, VideoSource source, CancellationToken cancellation)
    {
        _client = client;
        _period = TimeSpan.FromSeconds(1 / (source.Fps ?? DefaultFps));
        _timeout = source.Timeout;
        _stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        _stopping = _stop.Token;
    }

    public string Codec { get; private set; } = "";

    // Long enough for this class to time out first, since it knows the cause.
    public TimeSpan LongestPause => _period + 2 * RepeatInterval;

    /// <summary>Why it has stopped sending.</summary>
    public string Failure => _client.Failure.Length == 0
        ? "the camera's pictures cannot be decoded."
        : Invariant($"no picture for {_timeout.TotalSeconds:0.#} s: {_client.Failure}. Check the camera, or lower fps.");

    /// <summary>Returns null unless the source's URL gives a picture within its timeout.</summary>
    public static SnapshotPoller? TryStart(VideoSource source, bool trustAnyCertificate, CancellationToken cancellation)
    {
        if (!Uri.TryCreate(NetworkAddress.Parse(source).Url, UriKind.Absolute, out Uri? url))
        {
            return null;
        }

        var poller = new SnapshotPoller(new SnapshotClient(url, trustAnyCertificate), source, cancellation);
        if (poller.FetchWithRetries() is not { } first)
        {
            poller.Dispose();
            return null;
        }

        poller._picture = first;
        poller.Codec = PictureStream.CodecOf(first)!;
        return poller;
    }

    /// <summary>Returns when no picture has come for the timeout.</summary>
    public void WriteTo(Stream stream)
    {
        PictureStream.WriteHeader(stream);
        long askedAt = Stopwatch.GetTimestamp();
        for (long count = 0; ; count++)
        {
            PictureStream.WritePicture(stream, _picture, count);
            long sentAt = Stopwatch.GetTimestamp();
            byte[]? next;
            do
            {
                Sleep(_period - Stopwatch.GetElapsedTime(askedAt));
                askedAt = Stopwatch.GetTimestamp();
                if ((next = FetchWithRetries()) is null)
                {
                    return;
                }
            }
            while (next.AsSpan().SequenceEqual(_picture) && Stopwatch.GetElapsedTime(sentAt) < RepeatInterval);

            _picture = next;
        }
    }

    public void Dispose()
    {
        _stop.Cancel();
        _stop.Dispose();
        _client.Dispose();
    }

    // Small cameras often refuse a request while they serve another viewer.
    private byte[]? FetchWithRetries()
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(_stopping);
        deadline.CancelAfter(_timeout);
        do
        {
            if (_client.Fetch(deadline.Token) is { } picture)
            {
                if (Codec.Length == 0 || PictureStream.CodecOf(picture) == Codec)
                {
                    _client.Failure = "";
                    return picture;
                }

                _client.Failure = "the camera has changed its picture format";
            }
        }
        while (!deadline.Token.WaitHandle.WaitOne(RetryInterval));

        return null;
    }

    private void Sleep(TimeSpan duration) => _stopping.WaitHandle.WaitOne(duration > TimeSpan.Zero ? duration : TimeSpan.Zero);
}
