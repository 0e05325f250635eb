using System.Buffers;
using System.Buffers.Binary;
using static Pipeline.Engine.Video.Copying.TransportStream;

namespace Pipeline.Engine.Video.Copying;

/// <summary>A frame that has its source's timestamp, in 90 kHz ticks, and no time yet.</summary>
internal sealed record CopiedFrame(VideoCodec Codec, byte[] Data, bool IsKey, long Stamp);

/// <summary>Takes the frames out of the MPEG-TS that FFmpeg writes with <see cref="CopyOptions"/>.</summary>
internal sealed class TransportStreamReader(Action<CopiedFrame> onFrame)
{
    public const int MaxFrameBytes = 16 << 20;

    // A PES header has the length of what follows at 4, its flags at 7, and the length of its optional fields at 8.
    private const int PesLengthEnd = 6;
    private const int PesFixedBytes = 9;
    private const byte HasPtsAndDts = 0xC0;

    private readonly byte[] _buffer = new byte[256 * PacketBytes];
    private readonly ArrayBufferWriter<byte> _pes = new();
    private int _length;
    private VideoCodec? _codec;
    private long? _offset;
    private byte[]? _parameterSets;
    private bool _isKey;

    public Span<byte> FreeSpace => _buffer.AsSpan(_length);

    /// <summary>Takes <paramref name="count"/> bytes that were put into <see cref="FreeSpace"/>.</summary>
    public void Advance(int count)
    {
        Span<byte> rest = _buffer.AsSpan(0, _length + count);
        for (; rest.Length >= PacketBytes; rest = rest[PacketBytes..])
        {
            Read(rest[..PacketBytes]);
        }

        _length = rest.Length;
        rest.CopyTo(_buffer);
    }

    /// <summary>Hands over the last frame. One above 64 kB does not state its length, so only the next would end it.</summary>
    public void End() => EndFrame();

    private void Read(ReadOnlySpan<byte> packet)
    {
        int adaptation = (packet[3] & AdaptationFlag) == 0 ? 0 : 1 + packet[HeaderBytes];
        if (packet[0] != SyncByte || HeaderBytes + adaptation >= PacketBytes)
        {
            return;
        }

        ReadOnlySpan<byte> payload = packet[(HeaderBytes + adaptation)..];
        int pid = BinaryPrimitives.ReadUInt16BigEndian(packet[1..]) & 0x1FFF;
        bool startsUnit = (packet[1] & UnitStartFlag) != 0;
        if (pid == ProgramMapPid && startsUnit)
        {
            ReadProgramMap(payload);
        }
        else if (pid == VideoPid && _codec is not null)
        {
            if (startsUnit)
            {
                EndFrame();
                _isKey = adaptation > 1 && (packet[HeaderBytes + 1] & RandomAccessFlag) != 0;
            }

            if (startsUnit || _pes.WrittenCount > 0)
            {
                Append(payload);
            }
        }
    }

    // After the pointer field come 12 bytes, which end with the length of the program's descriptors, and then the stream's type.
    private void ReadProgramMap(ReadOnlySpan<byte> payload)
    {
        int type = payload.Length > 13 ? 13 + (BinaryPrimitives.ReadUInt16BigEndian(payload[11..]) & 0xFFF) : payload.Length;
        _codec = type < payload.Length && Enum.IsDefined((VideoCodec)payload[type]) ? (VideoCodec)payload[type] : null;
    }

    private void Append(ReadOnlySpan<byte> payload)
    {
        _pes.Write(payload);
        if (_pes.WrittenCount > MaxFrameBytes)
        {
            _pes.ResetWrittenCount();
        }
        else if (_pes.WrittenCount == StatedLength())
        {
            EndFrame();
        }
    }

    private int? StatedLength() =>
        _pes.WrittenCount >= PesLengthEnd && BinaryPrimitives.ReadUInt16BigEndian(_pes.WrittenSpan[4..]) is > 0 and var length
            ? PesLengthEnd + length
            : null;

    private void EndFrame()
    {
        ReadOnlySpan<byte> pes = _pes.WrittenSpan;
        bool isWhole = pes.Length > PesFixedBytes + 2 * TimestampBytes && pes.Length > PesFixedBytes + pes[8]
            && !(pes.Length < StatedLength());
        if (isWhole && _codec is { } codec)
        {
            long pts = ReadTimestamp(pes[PesFixedBytes..]);
            long dts = (pes[7] & HasPtsAndDts) == HasPtsAndDts ? ReadTimestamp(pes[(PesFixedBytes + TimestampBytes)..]) : pts;
            _offset ??= CopyOptions.StampOffset(dts);
            onFrame(Frame(codec, pes[(PesFixedBytes + pes[8])..], pts - _offset.Value));
        }

        _pes.ResetWrittenCount();
    }

    // FFmpeg repeats the parameter sets only before IDR frames, and an open GOP starts with another kind.
    private CopiedFrame Frame(VideoCodec codec, ReadOnlySpan<byte> data, long stamp)
    {
        byte[]? own = ParameterSets.Find(codec, data);
        _parameterSets = own ?? _parameterSets;
        return _isKey && own is null && _parameterSets is not null
            ? new(codec, ParameterSets.Insert(codec, data, _parameterSets), IsKey: true, stamp)
            : new(codec, data.ToArray(), _isKey && own is not null, stamp);
    }
}
