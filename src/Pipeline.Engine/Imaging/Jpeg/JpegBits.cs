using System.Buffers;
using System.Runtime.CompilerServices;

namespace Pipeline.Engine.Imaging.Jpeg;

/// <summary>A JPEG file as it is written, in pooled memory: segments first, then the coded picture.</summary>
internal sealed class JpegBits : IDisposable
{
    private const byte Marker = 0xFF, StartOfImage = 0xD8, EndOfImage = 0xD9;

    private byte[] _bytes = ArrayPool<byte>.Shared.Rent(1 << 16);
    private int _length;
    private ulong _pending;
    private int _pendingBits;

    public JpegBits() => Put([Marker, StartOfImage]);

    public void Segment(byte kind, ReadOnlySpan<byte> content) =>
        Put([Marker, kind, (byte)((content.Length + 2) >> 8), (byte)(content.Length + 2), .. content]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Code code)
    {
        _pending = _pending << code.Length | code.Bits;
        _pendingBits += code.Length;
        if (_pendingBits >= 32)
        {
            FlushWholeBytes();
        }
    }

    public byte[] Finish()
    {
        Add(new Code(0x7F, 7));
        FlushWholeBytes();
        Put([Marker, EndOfImage]);
        return _bytes[.._length];
    }

    public void Dispose() => ArrayPool<byte>.Shared.Return(_bytes);

    private void FlushWholeBytes()
    {
        Reserve(2 * sizeof(ulong));
        for (; _pendingBits >= 8; _pendingBits -= 8)
        {
            // A zero follows any byte that would read as the start of a marker.
            byte next = (byte)(_pending >> (_pendingBits - 8));
            (_bytes[_length], _bytes[_length + 1]) = (next, 0);
            _length += next == Marker ? 2 : 1;
        }
    }

    private void Put(ReadOnlySpan<byte> bytes)
    {
        Reserve(bytes.Length);
        bytes.CopyTo(_bytes.AsSpan(_length));
        _length += bytes.Length;
    }

    private void Reserve(int count)
    {
        if (_length + count > _bytes.Length)
        {
            byte[] larger = ArrayPool<byte>.Shared.Rent(2 * _bytes.Length);
            _bytes.CopyTo(larger, 0);
            ArrayPool<byte>.Shared.Return(_bytes);
            _bytes = larger;
        }
    }
}
