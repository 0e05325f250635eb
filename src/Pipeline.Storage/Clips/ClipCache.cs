using Microsoft.Win32.SafeHandles;
using Pipeline.Storage.Databases;

namespace Pipeline.Storage.Clips;

/// <summary>
/// Cuts MP4s, a few at a time, and keeps the latest for the range requests that follow. They are temporary files whose
/// names are removed as soon as they are cut, so that a kill leaves no cache behind.
/// </summary>
internal sealed class ClipCache : IDisposable
{
    public const int MaxReadBytes = 512 * 1024;

    private const long MaxBytes = 256 << 20;
    private const int MaxCutting = 2;
    private const int MaxWaiting = 16;

    private static readonly TimeSpan LongestIdle = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan LongestCut = TimeSpan.FromMinutes(2);

    private readonly Lock _gate = new();
    private readonly Dictionary<string, Entry> _entries = [];
    private readonly SemaphoreSlim _cutting = new(MaxCutting);
    private readonly CancellationTokenSource _closing = new();
    private readonly TimeProvider _time;
    private readonly int _maxFiles;
    private readonly ITimer _sweeper;

    public ClipCache(TimeProvider time, int maxFiles = 32)
    {
        _maxFiles = maxFiles;
        _time = time;
        _sweeper = time.CreateTimer(_ => Trim(), null, LongestIdle / 4, LongestIdle / 4);
    }

    /// <param name="resumable">The event for which <see cref="FramesLastSent"/> is to remember this clip.</param>
    /// <returns>Null if it is not ready after <paramref name="patience"/>. The cutting goes on.</returns>
    /// <exception cref="StoreUnavailableException">It cannot be cut, or too many are waiting to be.</exception>
    public async Task<ClipFile?> GetAsync(Clip clip, Guid? resumable, TimeSpan patience, CancellationToken cancellation)
    {
        string tag = clip.Tag;
        Entry? entry;
        lock (_gate)
        {
            if (!_entries.TryGetValue(tag, out entry))
            {
                _entries[tag] = entry = _entries.Values.Count(other => !other.File.IsCompleted) < MaxWaiting
                    ? new Entry(Task.Run(() => CutAsync(clip), CancellationToken.None), clip.Frames, clip.Bytes)
                    : throw new StoreUnavailableException("Too many clips are being cut. Try again in a moment.");
            }

            entry.UsedAt = _time.GetTimestamp();
            entry.Sent = resumable is { } id ? (id, entry.UsedAt) : entry.Sent;
        }

        Trim();
        try
        {
            SafeFileHandle file = await entry.File.WaitAsync(patience, cancellation);
            return new ClipFile(tag, RandomAccess.GetLength(file));
        }
        catch (Exception e) when (e is TimeoutException or ObjectDisposedException)
        {
            return null;
        }
        catch (StoreUnavailableException)
        {
            lock (_gate)
            {
                _entries.Remove(tag);
            }

            throw;
        }
    }

    /// <summary>The length of the MP4 that was last asked for with this event, if it is still here.</summary>
    public int? FramesLastSent(Guid id)
    {
        lock (_gate)
        {
            return _entries.Values.Where(entry => entry.Sent.Event == id).MaxBy(entry => entry.Sent.At)?.Frames;
        }
    }

    /// <returns>At most <see cref="MaxReadBytes"/>, or null if the file has made room for others.</returns>
    public async Task<byte[]?> ReadAsync(ClipRange range, CancellationToken cancellation)
    {
        Entry? entry;
        lock (_gate)
        {
            if (!_entries.TryGetValue(range.File.Tag, out entry) || !entry.File.IsCompletedSuccessfully)
            {
                return null;
            }

            entry.UsedAt = _time.GetTimestamp();
        }

        try
        {
            byte[] bytes = new byte[Math.Clamp(range.Count, 0, MaxReadBytes)];
            int count = await RandomAccess.ReadAsync(await entry.File, bytes, range.Offset, cancellation);
            return count == bytes.Length ? bytes : bytes[..count];
        }
        catch (ObjectDisposedException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        _closing.Cancel();
        _sweeper.Dispose();
        Trim();
    }

    private static async Task<SafeFileHandle> WriteAsync(Clip clip, CancellationToken cancellation)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("cfltrack-clip-");
        try
        {
            string path = Path.Combine(folder.FullName, "clip.mp4");
            string? failure = await clip.WriteMp4Async(path, cancellation);
            cancellation.ThrowIfCancellationRequested();
            return failure is null
                ? File.OpenHandle(path, share: FileShare.Read | FileShare.Delete)
                : throw new StoreUnavailableException($"The clip could not be cut. FFmpeg said: {failure}");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private async Task<SafeFileHandle> CutAsync(Clip clip)
    {
        await _cutting.WaitAsync();
        try
        {
            using var limit = CancellationTokenSource.CreateLinkedTokenSource(_closing.Token);
            limit.CancelAfter(LongestCut);
            return await WriteAsync(clip, limit.Token);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or OperationCanceledException)
        {
            throw new StoreUnavailableException(
                $"The clip could not be cut. If this goes on, check that {Path.GetTempPath()} can be written. {e.Message}", e);
        }
        finally
        {
            _cutting.Release();
        }
    }

    // The one that was used last stays, however large it is.
    private void Trim()
    {
        lock (_gate)
        {
            long bytes = 0;
            foreach (var (place, (tag, entry)) in _entries.OrderByDescending(pair => pair.Value.UsedAt).Index().ToArray())
            {
                bytes += entry.Bytes;
                bool isSpare = place >= _maxFiles || (place > 0 && bytes > MaxBytes)
                    || _time.GetElapsedTime(entry.UsedAt) > LongestIdle || _closing.IsCancellationRequested;
                if (isSpare && entry.File.IsCompleted)
                {
                    _entries.Remove(tag);
                    (entry.File.IsCompletedSuccessfully ? entry.File.Result : null)?.Dispose();
                }
            }
        }
    }

    private sealed record Entry(Task<SafeFileHandle> File, int Frames, long Bytes)
    {
        public long UsedAt { get; set; }

        public (Guid? Event, long At) Sent { get; set; }
    }
}
