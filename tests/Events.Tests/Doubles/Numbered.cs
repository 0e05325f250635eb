using Pipeline.Storage.Writing;

namespace Events.Tests.Doubles;

/// <summary>Events that are told apart by their track id.</summary>
internal static class Numbered
{
    public static DateTimeOffset Start { get; } = DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds());

    public static CameraEvent Event(long number, string camera = "gate") => new()
    {
        Time = Start.AddMilliseconds(number),
        Camera = camera,
        Type = EventTypes.TrackStarted,
        TrackId = number,
        Class = "person",
    };

    public static StoredEvent[] Rows(int first, int count, int snapshotBytes = 0) =>
        [.. Range(first, count).Select(n => new StoredEvent(Event(n), snapshotBytes == 0 ? null : Bytes(n, snapshotBytes)))];

    public static IEnumerable<long> Range(int first, int count) => Enumerable.Range(first, count).Select(n => (long)n);

    public static long[] Numbers(this IEnumerable<CameraEvent> events) => [.. events.Select(e => e.TrackId!.Value)];

    public static byte[] Bytes(long seed, int length)
    {
        byte[] bytes = new byte[length];
        new Random((int)seed).NextBytes(bytes);
        return bytes;
    }
}

internal sealed class FakePicture(Func<byte[]> encode, int heldBytes = 1000) : ISnapshotSource
{
    private int _disposals;

    public int HeldBytes => heldBytes;

    public int Disposals => Volatile.Read(ref _disposals);

    public byte[]? Crop { get; init; }

    public byte[] EncodeJpeg() => encode();

    public byte[]? EncodeCrop() => Crop;

    public void Dispose() => Interlocked.Increment(ref _disposals);
}
