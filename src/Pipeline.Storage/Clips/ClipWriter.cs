using Pipeline.Engine.Video.Copying;
using Pipeline.Storage.Background;
using Pipeline.Storage.Policies;

namespace Pipeline.Storage.Clips;

/// <summary>A segment that a recorder is adding to.</summary>
internal sealed class OpenSegment(string camera, DateTimeOffset start, SegmentHeader header)
{
    private volatile bool _isBroken;

    public string Camera => camera;

    public DateTimeOffset Start => start;

    public SegmentHeader Header => header;

    public bool HasFile { get; set; }

    /// <summary>Set once a frame could not be written. Those after it could not be decoded, so they are dropped.</summary>
    public bool IsBroken
    {
        get => _isBroken;
        set => _isBroken = value;
    }
}

/// <summary>The one thread that writes and deletes segments. What the disk cannot take is dropped, and nobody waits.</summary>
internal sealed class ClipWriter : IAsyncDisposable
{
    public const long MaxWaitingBytes = 64 << 20;

    // Clips leave this much of a disk to the events, or a twentieth of a small one.
    private const long ReservedBytes = 256 << 20;

    // The most video that a kill loses.
    private static readonly TimeSpan BetweenWrites = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan StopWait = TimeSpan.FromSeconds(3);

    private readonly Lock _gate = new();
    private readonly ClipFolder _folder;
    private readonly Retention _retention;
    private readonly Func<long> _databaseBytes;
    private readonly ThrottledErrorLog _errors;
    private readonly AsyncSignal _wake = new();
    private readonly TaskCompletionSource _loaded = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Task _thread;
    private Batch _next = new();
    private Task _writing = Task.CompletedTask;
    private long _waitingBytes;
    private long _written;
    private long _dropped;
    private volatile bool _isStopping;

    public ClipWriter(ClipFolder folder, Retention retention, Func<long> databaseBytes, ILogger logger)
    {
        _folder = folder;
        _retention = retention;
        _databaseBytes = databaseBytes;
        _errors = new ThrottledErrorLog("Clips", logger);
        _thread = Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Completes after the first attempt to list the folder.</summary>
    public Task Loaded => _loaded.Task;

    public string? Problem => _errors.Problem;

    public long FramesWritten => Interlocked.Read(ref _written);

    public long FramesDropped => Interlocked.Read(ref _dropped);

    /// <summary>A segment is deleted whole, so it must be a small part of what may be kept.</summary>
    public long SegmentBytes => _retention.SharedBytes / 32;

    /// <returns>False if too much is waiting, and the frame was dropped.</returns>
    public bool TryAdd(OpenSegment segment, EncodedFrame frame)
    {
        lock (_gate)
        {
            if (_waitingBytes + frame.Data.Length <= MaxWaitingBytes)
            {
                _waitingBytes += frame.Data.Length;
                _next.Frames.Add((segment, frame));
                return true;
            }
        }

        Report($"the disk of {_folder.Root} is too slow, so video is being lost. Keep fewer clips, or use a faster disk.");
        return false;
    }

    public void CountDropped(int frames) => Interlocked.Add(ref _dropped, frames);

    /// <summary>Completes once all that was added has been written or dropped.</summary>
    public Task FlushAsync()
    {
        lock (_gate)
        {
            if (_next.Frames.Count == 0)
            {
                return _writing;
            }

            _wake.Raise();
            return _next.Done.Task;
        }
    }

    public async ValueTask DisposeAsync()
    {
        _isStopping = true;
        _wake.Raise();
        await _thread.WaitAsync(StopWait).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private void Run()
    {
        for (bool isLoaded = false, isLast = false; !isLast;)
        {
            Task woken = _wake.Next;
            isLast = _isStopping;
            isLoaded = isLoaded || Attempt(_folder.Load);
            _retention.ClipBytes = _folder.Bytes;
            _loaded.TrySetResult();
            WriteBatch(isLoaded);
            if (isLoaded)
            {
                Attempt(() => MakeRoom(0));
            }

            woken.Wait(isLast ? TimeSpan.Zero : BetweenWrites);
        }
    }

    private void WriteBatch(bool mayWrite)
    {
        Batch batch;
        lock (_gate)
        {
            batch = _next;
            _next = new Batch();
            _writing = batch.Done.Task;
        }

        bool hasFailed = false;
        long droppedBefore = FramesDropped;
        foreach (IGrouping<OpenSegment, EncodedFrame> frames in batch.Frames.GroupBy(item => item.Segment, item => item.Frame))
        {
            OpenSegment segment = frames.Key;
            segment.IsBroken = segment.IsBroken || !mayWrite || !Attempt(() => Append(segment, [.. frames]));
            hasFailed |= segment.IsBroken;
            Interlocked.Add(ref segment.IsBroken ? ref _dropped : ref _written, frames.Count());
        }

        lock (_gate)
        {
            _waitingBytes -= batch.Frames.Sum(item => (long)item.Frame.Data.Length);
            if (batch.Frames.Count > 0 && !hasFailed && FramesDropped == droppedBefore)
            {
                _errors.Clear();
            }
        }

        batch.Done.SetResult();
    }

    private void Append(OpenSegment segment, EncodedFrame[] frames)
    {
        long bytes = frames.Sum(SegmentFile.BytesOf);
        if (bytes > _retention.ClipLimit(_databaseBytes()))
        {
            throw new InvalidDataException("store.maxMegabytes leaves too little room for this video. Raise it.");
        }

        MakeRoom(bytes);
        RequireFreeSpace(bytes);
        _folder.Append(segment.Camera, segment.Start, isNew: !segment.HasFile, file =>
        {
            if (!segment.HasFile)
            {
                SegmentFile.Write(file, segment.Header);
            }

            Array.ForEach(frames, frame => SegmentFile.Write(file, frame));
        });
        segment.HasFile = true;
        _retention.ClipBytes = _folder.Bytes;
    }

    private void MakeRoom(long bytes)
    {
        if (_folder.Bytes > 0)
        {
            DateTimeOffset cutoff = _retention.Cutoff();
            long limit = _retention.ClipLimit(_databaseBytes()) - bytes;
            while (_folder.DeleteOldest(before: _folder.Bytes > limit ? DateTimeOffset.MaxValue : cutoff))
            {
                _retention.ClipBytes = _folder.Bytes;
            }
        }
    }

    private void RequireFreeSpace(long bytes)
    {
        var disk = new DriveInfo(Directory.CreateDirectory(_folder.Root).FullName);

        // Some network file systems report no size at all.
        if (disk.TotalSize is > 0 and var size && disk.AvailableFreeSpace - bytes < Math.Min(ReservedBytes, size / 20))
        {
            throw new InvalidDataException(
                $"the disk of {_folder.Root} is nearly full, so video is being lost. "
                + "Free some space, or lower store.maxMegabytes.");
        }
    }

    // Any exception, since one that escaped would end the thread.
    private bool Attempt(Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (FileNotFoundException)
        {
            // A segment has expired, or made room, while it was still being added to. The next starts at a key frame.
            return false;
        }
        catch (Exception e)
        {
            Report(e is InvalidDataException ? e.Message : $"{_folder.Root} cannot be used, so video is being lost. {e.Message}");
            return false;
        }
    }

    private void Report(string problem)
    {
        lock (_gate)
        {
            _errors.Report(problem);
        }
    }

    private sealed class Batch
    {
        public List<(OpenSegment Segment, EncodedFrame Frame)> Frames { get; } = [];

        public TaskCompletionSource Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
