using System.Buffers;
using System.Buffers.Binary;
using static Pipeline.Engine.Video.Copying.TransportStream;

namespace Pipeline.Engine.Video.Copying;

/// <summary>Wraps frames in MPEG-TS, which is how FFmpeg gets them with both of their timestamps.</summary>
internal sealed class TransportStreamWriter(VideoCodec codec)
{
    private const int PayloadBytes = PacketBytes - HeaderBytes;

    private readonly ArrayBufferWriter<byte> _output = new();
    private int _videoPackets;

    /// <returns>The next part of the stream, which is valid until the next call.</returns>
    public ReadOnlyMemory<byte> Write(ReadOnlySpan<byte> frame, TimeSpan shownAt, TimeSpan decodedAt)
    {
        _output.ResetWrittenCount();
        if (_videoPackets == 0)
        {
            WriteTables();
        }

        // A video stream's PES header, with no length stated and with a PTS and a DTS.
        byte[] header =
            [0, 0, 1, 0xE0, 0, 0, 0x80, 0xC0, 2 * TimestampBytes, .. Timestamp(3, Ticks(shownAt)),
                .. Timestamp(1, Ticks(decodedAt))];
        int taken = Math.Min(frame.Length, PayloadBytes - header.Length);
        WritePacket(VideoPid, _videoPackets++, [.. header, .. frame[..taken]], startsUnit: true);
        for (frame = frame[taken..]; !frame.IsEmpty; frame = frame[taken..])
        {
            taken = Math.Min(frame.Length, PayloadBytes);
            WritePacket(VideoPid, _videoPackets++, frame[..taken], startsUnit: false);
        }

        return _output.WrittenMemory;
    }

    private static byte[] Pid(int pid) => [(byte)(0xE0 | pid >> 8), (byte)pid];

    // CRC-32/MPEG-2, which shifts the other way from the usual CRC-32.
    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        foreach (byte value in bytes)
        {
            crc ^= (uint)value << 24;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = crc << 1 ^ (crc >> 31) * 0x04C11DB7;
            }
        }

        return crc;
    }

    // The first table names the one program, and the second its one stream. Neither has descriptors.
    private void WriteTables()
    {
        WriteTable(pid: 0, tableId: 0, [0, 1, .. Pid(ProgramMapPid)]);
        WriteTable(ProgramMapPid, tableId: 2, [.. Pid(VideoPid), 0xF0, 0, (byte)codec, .. Pid(VideoPid), 0xF0, 0]);
    }

    private void WriteTable(int pid, byte tableId, ReadOnlySpan<byte> body)
    {
        byte[] section = [tableId, 0xB0, (byte)(body.Length + 9), 0, 1, 0xC1, 0, 0, .. body, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32BigEndian(section.AsSpan(^4), Checksum(section.AsSpan(..^4)));
        WritePacket(pid, 0, [0, .. section], startsUnit: true);
    }

    // An adaptation field fills the room that the payload leaves.
    private void WritePacket(int pid, int number, ReadOnlySpan<byte> payload, bool startsUnit)
    {
        Span<byte> packet = _output.GetSpan(PacketBytes)[..PacketBytes];
        int spare = PayloadBytes - payload.Length;
        packet.Fill(0xFF);
        packet[0] = SyncByte;
        BinaryPrimitives.WriteUInt16BigEndian(packet[1..], (ushort)(pid | (startsUnit ? UnitStartFlag << 8 : 0)));
        packet[3] = (byte)(PayloadFlag | (spare > 0 ? AdaptationFlag : 0) | number & 0x0F);
        packet[HeaderBytes] = (byte)(spare - 1);
        packet[HeaderBytes + 1] = 0;
        payload.CopyTo(packet[(HeaderBytes + spare)..]);
        _output.Advance(PacketBytes);
    }
}
