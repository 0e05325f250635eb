using Microsoft.Extensions.Logging;
using Pipeline.Abstractions;

namespace Sinks.Ntfy;

/// <summary>
/// Decides how each event reaches a phone. A backlog must not wake anyone over and over, nor use up the server's limits
/// ahead of an event that is happening now.
/// </summary>
internal sealed partial class NtfySink(NtfyOptions options, SinkContext context, ILogger logger, TimeProvider time)
    : IEventSink, IDisposable
{
    /// <summary>So many stale events in a row get a notification each. The rest share one.</summary>
    public const int MostStale = 10;

    // An event is late after this long, and late events ring only once in this long.
    private static readonly TimeSpan Late = TimeSpan.FromMinutes(1);

    // The worker does not say where a backlog ends, but it passes over one without a pause.
    private static readonly TimeSpan SummaryDelay = TimeSpan.FromSeconds(3);

    private readonly NtfyClient _client = new(options);
    private readonly string? _console =
        string.IsNullOrEmpty(options.ConsoleUrl) ? null : new Uri(options.ConsoleUrl).AbsoluteUri.TrimEnd('/');
    private long? _rangAt;
    private (int Count, long LastAt) _stale;
    private Summary? _summary;
    private bool _picturesAreRefused;

    private NtfyPriority Silent => options.Priority < NtfyPriority.Low ? options.Priority : NtfyPriority.Low;

    public bool Accepts(CameraEvent cameraEvent)
    {
        if (!IsStale(cameraEvent) || _stale.Count < MostStale)
        {
            return true;
        }

        _summary = new(_summary?.First ?? cameraEvent, cameraEvent, (_summary?.Count ?? 0) + 1);
        _stale.LastAt = time.GetTimestamp();
        return false;
    }

    public async Task SendAsync(CameraEvent cameraEvent, ReadOnlyMemory<byte> snapshot, CancellationToken cancellation)
    {
        bool isStale = IsStale(cameraEvent);
        bool isLate = time.GetUtcNow() - cameraEvent.Time > Late;
        bool rings = !isStale && !(isLate && _rangAt is { } rang && time.GetElapsedTime(rang) < Late);
        var notification = new Notification(
            cameraEvent.Id,
            NotificationText.Title(cameraEvent),
            (isLate ? $"At {TimeOf(cameraEvent)}: " : "") + NotificationText.Message(cameraEvent),
            rings ? options.Priority : Silent,
            LinkTo(cameraEvent));

        ReadOnlyMemory<byte> picture = options.Snapshots ? snapshot : default;
        bool isWhole = await _client.PublishAsync(notification, picture, cancellation);
        _rangAt = rings ? time.GetTimestamp() : _rangAt;
        _stale = (isStale ? _stale.Count + 1 : 0, time.GetTimestamp());
        if (!isWhole && !_picturesAreRefused)
        {
            LogPictureRefused(logger, context.SinkId);
        }

        _picturesAreRefused = picture.IsEmpty ? _picturesAreRefused : !isWhole;
    }

    public async Task RefreshAsync(IReadOnlyList<CameraOutline> cameras, CancellationToken cancellation)
    {
        TimeSpan pause = time.GetElapsedTime(_stale.LastAt);
        if (_summary is var (first, last, count) && pause > SummaryDelay)
        {
            var notification = new Notification(
                last.Id,
                count == 1 ? "1 more event was held up" : $"{count} more events were held up",
                $"From {TimeOf(first)} to {TimeOf(last)}. They are in the console.",
                Silent,
                LinkTo(last));
            try
            {
                await _client.PublishAsync(notification, default, cancellation);
            }
            catch (EventRejectedException)
            {
                // Trying again would hold up every event behind it.
            }

            _summary = null;
        }

        // The next outage starts afresh, even if no event comes in time before it.
        if (_summary is null && pause > TimeSpan.FromMinutes(options.QuietAfterMinutes))
        {
            _stale.Count = 0;
        }
    }

    public void Dispose() => _client.Dispose();

    [LoggerMessage(LogLevel.Warning, "Delivery to {Sink}: the ntfy server did not take a picture, so the text went alone. "
        + "Turn on its attachments or raise its limits, or set snapshots: false.")]
    private static partial void LogPictureRefused(ILogger logger, string sink);

    private bool IsStale(CameraEvent happened) => (time.GetUtcNow() - happened.Time).TotalMinutes > options.QuietAfterMinutes;

    private string TimeOf(CameraEvent happened) =>
        NotificationText.Time(happened.Time, time.GetUtcNow(), context.Host?.TimeZone ?? time.LocalTimeZone);

    private string? LinkTo(CameraEvent happened) => _console is null ? null : $"{_console}/#/events/{happened.Id}";

    private sealed record Summary(CameraEvent First, CameraEvent Last, int Count);
}
