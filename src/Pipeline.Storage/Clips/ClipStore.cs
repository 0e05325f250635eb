using System.Collections.Concurrent;
using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Storage.Databases;

namespace Pipeline.Storage.Clips;

/// <summary>
/// The video that this worker keeps round its events: the cameras' recorders, and the clips cut from what they kept.
/// </summary>
internal sealed class ClipStore : IAsyncDisposable
{
    // Short enough for another node's request, which is repeated.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    // A camera that has sent nothing for this long after a clip's end will add nothing to it.
    private static readonly TimeSpan LongestDelay = TimeSpan.FromSeconds(15);

    private readonly ConcurrentDictionary<string, ClipRecorder> _recorders = new(StringComparer.Ordinal);
    private readonly EventJournal _journal;
    private readonly TimeProvider _time;
    private readonly ClipFolder _folder;
    private readonly ClipWriter _writer;
    private readonly ClipCache _cache;

    public ClipStore(string dataDirectory, EventJournal journal, ILogger<ClipStore> logger, TimeProvider time)
    {
        _journal = journal;
        _time = time;
        _folder = new ClipFolder(dataDirectory);
        _writer = new ClipWriter(_folder, journal.Retention, () => journal.Status.Bytes, logger);
        _cache = new ClipCache(time);
    }

    public ClipStatus Status => new(
        _writer.Problem,
        _folder.Bytes,
        _writer.FramesWritten,
        _writer.FramesDropped,
        [
            .. _recorders.OrderBy(camera => camera.Key, StringComparer.OrdinalIgnoreCase)
                .Select(camera => new CameraClipStatus(camera.Key, camera.Value.Problem)),
        ]);

    /// <summary>The recorder for a camera that is being started, which takes its frames and its events.</summary>
    public ClipRecorder Start(string camera, long epoch, ClipSettings settings, ILogger logger) =>
        _recorders[camera] = new ClipRecorder(camera, epoch, settings, _time.GetUtcNow(), _writer, logger);

    /// <summary>Call it once the camera has stopped. Its clips stay.</summary>
    public void Stop(string camera, ClipRecorder recorder) => _recorders.TryRemove(new(camera, recorder));

    /// <summary>Completes once all that was recorded so far can be found, or has been dropped.</summary>
    public Task FlushAsync() => Task.WhenAll(_writer.Loaded, _writer.FlushAsync());

    /// <exception cref="StoreUnavailableException">The events or the video cannot be read, or the MP4 cannot be cut.</exception>
    public async Task<ClipAnswer> FindAsync(ClipRequest request, CancellationToken cancellation)
    {
        if (await _journal.FindAsync(request.Event, cancellation) is not { } raised)
        {
            return new(ClipOutcome.NoEvent, $"There is no event {request.Event}. It may have expired.");
        }

        int? frames = request.Frames ?? (request.Resumes ? _cache.FramesLastSent(request.Event) : null);
        var (clip, isComplete) = await SelectAsync(raised, frames, cancellation);
        if (clip is null)
        {
            return Missing(raised, isComplete);
        }

        ClipFile? file = request.WantsFile
            ? await _cache.GetAsync(clip, request.Frames is null ? request.Event : null, Patience, cancellation)
            : null;
        return new(
            request.WantsFile && file is null ? ClipOutcome.Cutting : ClipOutcome.Found, null, clip.Describe(isComplete), file);
    }

    /// <inheritdoc cref="ClipCache.ReadAsync"/>
    public Task<byte[]?> ReadAsync(ClipRange range, CancellationToken cancellation) => _cache.ReadAsync(range, cancellation);

    public ValueTask DisposeAsync()
    {
        _cache.Dispose();
        return _writer.DisposeAsync();
    }

    private async Task<(Clip? Clip, bool IsComplete)> SelectAsync(CameraEvent raised, int? frames, CancellationToken cancellation)
    {
        ClipRecorder? recorder = RecorderOf(raised);
        DateTimeOffset end = raised.Type == EventTypes.TrackStarted ? await EndOfVisitAsync(raised, cancellation) : raised.Time;
        DateTimeOffset last = end + (recorder?.Settings.After ?? TimeSpan.Zero);
        bool isLongOver = _time.GetUtcNow() > last + LongestDelay;

        // In this order, so that a clip which is called complete has all its frames on the disk.
        bool isComplete = recorder is null || isLongOver || recorder.HasPassed(last);
        Task written = isLongOver ? _writer.Loaded : FlushAsync();
        await written.WaitAsync(Patience, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        isComplete &= written.IsCompleted;
        if (!_writer.Loaded.IsCompleted)
        {
            throw new StoreUnavailableException("The clips are still being listed. Try again in a moment.");
        }

        try
        {
            EventVideo? video = EventVideo.Find(_folder, raised);
            return (video?.Select(raised.Time - video.Header.Before, end + video.Header.After, frames), isComplete);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new StoreUnavailableException($"The video cannot be read. {e.Message}", e);
        }
    }

    private ClipRecorder? RecorderOf(CameraEvent raised) =>
        _recorders.GetValueOrDefault(raised.Camera) is { } recorder && recorder.Session <= raised.Time ? recorder : null;

    private async Task<DateTimeOffset> EndOfVisitAsync(CameraEvent started, CancellationToken cancellation)
    {
        DateTimeOffset latest = started.Time + ClipSettings.LongestVisit;
        var filter = new EventFilter
        {
            Camera = started.Camera,
            Type = EventTypes.TrackEnded,
            TrackId = started.TrackId,
            From = started.Time,
            To = latest,
        };
        EventPage page = await _journal.QueryAsync(new EventQuery(filter, Limit: 1), cancellation);
        return page.Events is [var ended] ? ended.Time : latest;
    }

    private ClipAnswer Missing(CameraEvent raised, bool isComplete)
    {
        string camera = $"The camera \"{raised.Camera}\"";
        ClipRecorder? recorder = RecorderOf(raised);
        if (!_recorders.ContainsKey(raised.Camera) && !_folder.HasAny(raised.Camera) && _writer.Problem is null)
        {
            return new(ClipOutcome.NoClips, $"{camera} has no clips. To keep them, add \"clips: true\" to it in the config.");
        }

        return raised.TrackId is null && raised.Type != EventTypes.Alert
                ? new(ClipOutcome.NoVideo, $"Video is kept round visits and alerts, and not round {raised.Type}.")
            : recorder?.Problem is { } problem ? new(ClipOutcome.CameraProblem, $"{camera} gives no clips: {problem}")
            : _writer.Problem is { } fault ? new(ClipOutcome.CameraProblem, $"No video of this event is stored: {fault}")
            : !isComplete ? new(ClipOutcome.NoVideo, "No video of this event has arrived yet. Try again in a moment.")
            : new(ClipOutcome.NoVideo, "No video of this event is stored. Either clips were off or failing at the time, or it "
                + "was deleted to keep within store.retentionDays and store.maxMegabytes.");
    }
}
