using System.Buffers.Binary;
using Pipeline.Engine.Video.Copying;

namespace Pipeline.Storage.Clips;

/// <param name="Epoch">That of the camera's events, which tells its owners in a cluster apart.</param>
/// <param name="Session">When the camera was started. No visit outlasts it, even one whose end a kill has lost.</param>
/// <param name="SequenceSet">Frames that differ in it, as after a change of size, cannot share an MP4.</param>
internal sealed record SegmentHeader(
    long Epoch, DateTimeOffset Session, TimeSpan Before, TimeSpan After, VideoCodec Codec, byte[] SequenceSet)
{
    public bool HasFormat(VideoCodec codec, ReadOnlySpan<byte> sequenceSet) =>
        Codec == codec && sequenceSet.SequenceEqual(SequenceSet);
}

/// <summary>Where a frame is on the disk.</summary>
internal readonly record struct StoredFrame(string Path, long Offset, int Length, bool IsKey, DateTimeOffset Time);

/// <summary>
/// The format of a segment: a header, and then frames in decoding order from a key frame on, each after its time, kind and
/// length. It is only ever appended to, so one that a kill has cut short holds every frame before the cut.
/// </summary>
internal static class SegmentFile
{
    public const int Version = 1;

    private const int FrameHeaderBytes = sizeof(long) + 1 + sizeof(int);

    private static ReadOnlySpan<byte> Signature => "cfltrack clip"u8;

    public static long BytesOf(EncodedFrame frame) => FrameHeaderBytes + frame.Data.Length;

    public static void Write(BinaryWriter file, SegmentHeader header)
    {
        file.Write(Signature);
        file.Write(Version);
        file.Write(header.Epoch);
        file.Write(header.Session.UtcTicks);
        file.Write(header.Before.Ticks);
        file.Write(header.After.Ticks);
        file.Write((byte)header.Codec);
        file.Write((ushort)header.SequenceSet.Length);
        file.Write(header.SequenceSet, 0, (ushort)header.SequenceSet.Length);
    }

    public static void Write(BinaryWriter file, EncodedFrame frame)
    {
        file.Write(frame.Time.UtcTicks);
        file.Write(frame.IsKey);
        file.Write(frame.Data.Length);
        file.Write(frame.Data);
    }

    /// <returns>Null if the file has gone, or is no segment of this version.</returns>
    public static SegmentHeader? ReadHeader(string path) => Read(path, (_, header) => header);

    /// <summary>The frames up to the first that is damaged or not whole.</summary>
    public static List<StoredFrame> ReadFrames(string path) => Read(path, (file, _) => ListFrames(path, file)) ?? [];

    /// <summary>Lets the writer append to the file, or delete it, meanwhile.</summary>
    public static FileStream Open(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    private static T? Read<T>(string path, Func<FileStream, SegmentHeader, T> read)
        where T : class
    {
        try
        {
            using FileStream file = Open(path);
            using var reader = new BinaryReader(file);
            return ReadHeader(reader) is { } header ? read(file, header) : null;
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or EndOfStreamException)
        {
            return null;
        }
    }

    private static SegmentHeader? ReadHeader(BinaryReader file)
    {
        if (!Signature.SequenceEqual(file.ReadBytes(Signature.Length)) || file.ReadInt32() != Version)
        {
            return null;
        }

        long epoch = file.ReadInt64();
        DateTimeOffset? session = TimeOf(file.ReadInt64());
        long before = file.ReadInt64();
        long after = file.ReadInt64();
        var codec = (VideoCodec)file.ReadByte();
        byte[] sequenceSet = file.ReadBytes(file.ReadUInt16());
        return session is not null && Enum.IsDefined(codec) && Math.Max((ulong)before, (ulong)after) < TimeSpan.TicksPerDay
            ? new SegmentHeader(epoch, session.Value, new(before), new(after), codec, sequenceSet)
            : null;
    }

    private static List<StoredFrame> ListFrames(string path, FileStream file)
    {
        List<StoredFrame> frames = [];
        Span<byte> header = stackalloc byte[FrameHeaderBytes];
        long end = file.Length;
        while (file.ReadAtLeast(header, header.Length, throwOnEndOfStream: false) == header.Length)
        {
            int length = BinaryPrimitives.ReadInt32LittleEndian(header[^sizeof(int)..]);
            if (length is <= 0 or > TransportStreamReader.MaxFrameBytes || file.Position + length > end
                || header[sizeof(long)] > 1
                || TimeOf(BinaryPrimitives.ReadInt64LittleEndian(header)) is not { } time)
            {
                break;
            }

            frames.Add(new StoredFrame(path, file.Position, length, IsKey: header[sizeof(long)] == 1, time));
            file.Position += length;
        }

        return frames;
    }

    private static DateTimeOffset? TimeOf(long ticks) =>
        ticks > 0 && ticks <= DateTimeOffset.MaxValue.UtcTicks ? new DateTimeOffset(ticks, TimeSpan.Zero) : null;
}
