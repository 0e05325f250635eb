namespace Pipeline.Engine.Video.Copying;

/// <summary>What the reader and the writer share of MPEG-TS (ISO/IEC 13818-1). The PIDs are the ones that FFmpeg uses.</summary>
internal static class TransportStream
{
    public const int PacketBytes = 188;
    public const int HeaderBytes = 4;
    public const byte SyncByte = 0x47;
    public const int ProgramMapPid = 0x1000;
    public const int VideoPid = 0x100;

    public const byte UnitStartFlag = 0x40;
    public const byte AdaptationFlag = 0x20;
    public const byte PayloadFlag = 0x10;
    public const byte RandomAccessFlag = 0x40;

    public const int TimestampBytes = 5;

    private const long TicksPerSecond = 90_000;
    private const int UnusedBits = 64 - 33;

    public static long Ticks(TimeSpan time) => (long)((Int128)time.Ticks * TicksPerSecond / TimeSpan.TicksPerSecond);

    /// <summary>The time from one timestamp to another. They have 33 bits, and so wrap round every 26.5 hours.</summary>
    public static TimeSpan Between(long from, long to) =>
        TimeSpan.FromTicks(((to - from) << UnusedBits >> UnusedBits) * TimeSpan.TicksPerSecond / TicksPerSecond);

    public static long ReadTimestamp(ReadOnlySpan<byte> field) =>
        (long)(field[0] & 0x0E) << 29 | (long)field[1] << 22 | (long)(field[2] & 0xFE) << 14 | (long)field[3] << 7
            | (long)field[4] >> 1;

    public static byte[] Timestamp(int prefix, long ticks) =>
    [
        (byte)(prefix << 4 | (int)(ticks >> 29 & 0x0E) | 1), (byte)(ticks >> 22), (byte)(ticks >> 14 | 1), (byte)(ticks >> 7),
        (byte)(ticks << 1 | 1),
    ];
}
