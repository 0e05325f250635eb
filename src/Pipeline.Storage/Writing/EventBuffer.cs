using System.Collections.Concurrent;
using Pipeline.Abstractions;
using Pipeline.Engine.Visits;
using Pipeline.Storage.Background;
using Pipeline.Storage.Databases;
using Pipeline.Storage.Visits;

namespace Pipeline.Storage.Writing;

/// <summary>
/// The bounded memory between cameras and the disk. Pictures are encoded on a thread of their own, so that frames go
/// back to their pools even while the disk stalls. Under pressure pictures are given up first, and events last.
/// </summary>
internal sealed class EventBuffer
{
    public const int MaxEvents = 20_000;
    public const int MaxFrameBytes = 96 << 20;
    public const int MaxJpegBytes = 32 << 20;

    // A commit rewrites an index page for each camera in it, so a backlog is cheapest in large batches.
    // Their pictures must fit into the write-ahead log, for which the docs ask 20 MB.
    private const int BatchEvents = 2048;
    private const int BatchJpegBytes = 8 << 20;

    private readonly Queue<(CameraEvent Event, ISnapshotSource? Picture, VisitTrace? Trace)> _published = [];
    private readonly Dictionary<object, int> _holders = new(ReferenceEqualityComparer.Instance);
    private readonly ConcurrentQueue<StoredEvent> _encoded = [];
    private readonly ThrottledErrorLog _errors;
    private bool _closed;
    private int _waiting;
    private long _frameBytes;
    private long _jpegBytes;
    private long _dropped;
    private long _snapshotsDropped;

    public EventBuffer(ILogger logger)
    {
        _errors = new ThrottledErrorLog("Event snapshots", logger);
        new Thread(EncodeAll) { Name = "Event snapshots", IsBackground = true }.Start();
    }

    /// <summary>Raised when there is something to <see cref="Fill"/>.</summary>
    public AsyncSignal Ready { get; } = new();

    public int Waiting => Volatile.Read(ref _waiting);

    public long Dropped => Interlocked.Read(ref _dropped);

    public long SnapshotsDropped => Interlocked.Read(ref _snapshotsDropped);

    public void Add(CameraEvent cameraEvent, ISnapshotSource? picture, VisitTrace? trace = null)
    {
        ISnapshotSource? refused = null;
        lock (_published)
        {
            if (_closed || Waiting >= MaxEvents)
            {
                Interlocked.Increment(ref _dropped);
                refused = picture;
            }
            else
            {
                if (picture is not null && !Hold(picture))
                {
                    refused = picture;
                    picture = null;
                }

                Interlocked.Increment(ref _waiting);
                _published.Enqueue((cameraEvent, picture, trace));
                Monitor.Pulse(_published);
            }
        }

        refused?.Dispose();
    }

    /// <summary>Adds to a batch, oldest first. Its events count as waiting until <see cref="Release"/>.</summary>
    /// <returns>Whether the batch is full.</returns>
    public bool Fill(List<StoredEvent> batch)
    {
        for (long bytes = JpegBytesOf(batch); batch.Count < BatchEvents && bytes < BatchJpegBytes;)
        {
            if (!_encoded.TryDequeue(out StoredEvent? next))
            {
                return false;
            }

            batch.Add(next);
            bytes += JpegBytesOf(next);
        }

        return true;
    }

    public void Release(List<StoredEvent> batch)
    {
        Interlocked.Add(ref _jpegBytes, -JpegBytesOf(batch));
        Interlocked.Add(ref _waiting, -batch.Count);
        batch.Clear();
    }

    public void Close()
    {
        lock (_published)
        {
            _closed = true;
            Monitor.Pulse(_published);
        }
    }

    private static long JpegBytesOf(List<StoredEvent> batch) => batch.Sum(JpegBytesOf);

    private static long JpegBytesOf(StoredEvent row) => (row.Snapshot?.Length ?? 0) + (row.Crop?.Length ?? 0);

    // Only one thread at a time adds to each total.
    private bool Reserve(ref long total, int bytes, int limit)
    {
        if (Interlocked.Read(ref total) + bytes > limit)
        {
            Interlocked.Increment(ref _snapshotsDropped);
            return false;
        }

        Interlocked.Add(ref total, bytes);
        return true;
    }

    private bool Hold(ISnapshotSource picture)
    {
        int holders = _holders.GetValueOrDefault(picture.Held);
        if (holders == 0 && !Reserve(ref _frameBytes, picture.HeldBytes, MaxFrameBytes))
        {
            return false;
        }

        _holders[picture.Held] = holders + 1;
        return true;
    }

    private void LetGo(object held, int bytes)
    {
        lock (_published)
        {
            if (--_holders[held] == 0)
            {
                _holders.Remove(held);
                Interlocked.Add(ref _frameBytes, -bytes);
            }
        }
    }

    private void EncodeAll()
    {
        while (NextPublished() is var (cameraEvent, picture, trace))
        {
            var (jpeg, crop) = picture is null ? default : Encode(picture, withCrop: trace is not null);
            _encoded.Enqueue(new StoredEvent(cameraEvent with { HasSnapshot = jpeg is not null }, jpeg)
            {
                Trace = trace is null ? null : TraceFormat.Write(trace),
                Crop = crop,
            });
            Ready.Raise();
        }
    }

    private (CameraEvent, ISnapshotSource?, VisitTrace?)? NextPublished()
    {
        lock (_published)
        {
            while (_published.Count == 0 && !_closed)
            {
                Monitor.Wait(_published);
            }

            return _published.Count > 0 ? _published.Dequeue() : null;
        }
    }

    private (byte[]? Jpeg, byte[]? Crop) Encode(ISnapshotSource picture, bool withCrop)
    {
        object held = picture.Held;
        int bytes = picture.HeldBytes;
        try
        {
            using (picture)
            {
                byte[] jpeg = picture.EncodeJpeg();
                byte[]? crop = withCrop ? picture.EncodeCrop() : null;
                return Reserve(ref _jpegBytes, jpeg.Length + (crop?.Length ?? 0), MaxJpegBytes) ? (jpeg, crop) : default;
            }
        }
        catch (Exception e)
        {
            Interlocked.Increment(ref _snapshotsDropped);
            _errors.Report($"A picture could not be encoded: {e.Message}");
            return default;
        }
        finally
        {
            LetGo(held, bytes);
        }
    }
}
