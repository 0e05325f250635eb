using Pipeline.Storage.Clips;
using Pipeline.Storage.Databases;
using Pipeline.Web.Cameras;

namespace Pipeline.Web.Clips;

/// <summary>
/// An MP4, read piece by piece from whichever node has it. A slow viewer holds no file there: one that has left the cache is
/// cut again, to the same bytes.
/// </summary>
internal sealed class ClipStream(ICameraDirectory cameras, ClipRequest request, ClipFile file) : Stream
{
    private const int MaxAttempts = 3;

    private (long Offset, byte[] Bytes) _piece = (0, []);

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => file.Length;

    public override long Position { get; set; }

    /// <summary>Waits until the MP4 is ready, or is known not to exist.</summary>
    public static async Task<ClipAnswer> CutAsync(ICameraDirectory cameras, ClipRequest request, CancellationToken cancellation)
    {
        ClipAnswer answer;
        while ((answer = await cameras.FindClipAsync(request, cancellation)).Outcome == ClipOutcome.Cutting)
        {
            request = request with { Frames = answer.Info!.Frames };
        }

        return answer;
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (Position >= Length)
        {
            return 0;
        }

        if (Position < _piece.Offset || Position >= _piece.Offset + _piece.Bytes.Length)
        {
            _piece = (Position, await FetchAsync(cancellationToken));
        }

        ReadOnlyMemory<byte> rest = _piece.Bytes.AsMemory((int)(Position - _piece.Offset));
        int count = Math.Min(rest.Length, buffer.Length);
        rest[..count].CopyTo(buffer);
        Position += count;
        return count;
    }

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private async Task<byte[]> FetchAsync(CancellationToken cancellation)
    {
        var range = new ClipRange(file, Position, (int)Math.Min(ClipCache.MaxReadBytes, Length - Position));
        for (int attempt = 0; attempt < MaxAttempts; attempt++)
        {
            if (await cameras.ReadClipAsync(range, cancellation) is { Length: > 0 } bytes)
            {
                return bytes;
            }

            if ((await CutAsync(cameras, request, cancellation)).File != file)
            {
                break;
            }
        }

        throw new StoreUnavailableException("The clip has gone while it was being sent. Ask for it again.");
    }
}
