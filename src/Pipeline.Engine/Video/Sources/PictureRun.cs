using System.Buffers.Binary;

namespace Pipeline.Engine.Video.Sources;

/// <summary>Consecutive pictures of one format, which one decoder can take.</summary>
/// <remarks>
/// They are sent to FFmpeg's standard input in IVF, the simplest container that gives each packet a length and a time.
/// FFmpeg never sees a file name. A packet's time is the picture's index, so a damaged picture shifts no other.
/// </remarks>
internal sealed record PictureRun(IReadOnlyList<string> Paths, int Start, int End, string Codec)
{
    private const int MaxFileBytes = 512 << 20;

    /// <summary>The run that starts with the first readable picture from <paramref name="from"/> on, if there is one.</summary>
    public static PictureRun? Find(IReadOnlyList<string> paths, int from)
    {
        for (int start = from; start < paths.Count; start++)
        {
            if (CodecOf(paths[start]) is { } codec)
            {
                int end = start + 1;
                while (end < paths.Count && (CodecOf(paths[end]) ?? codec) == codec)
                {
                    end++;
                }

                return new PictureRun(paths, start, end, codec);
            }
        }

        return null;
    }

    /// <summary>Writes the pictures one second apart, the first at zero.</summary>
    public void WriteTo(Stream stream)
    {
        // Signature, version, header length, codec tag, an unknown size, and a time base of 1/1. The command line names
        // the codec. The tag matters to PNG alone: under any other, each picture would be added to the one before.
        stream.Write("DKIF\0\0\x20\0MPNG\0\0\0\0\x01\0\0\0\x01\0\0\0\0\0\0\0\0\0\0\0"u8);
        Span<byte> header = stackalloc byte[12];
        byte[] buffer = [];
        for (int i = Start; i < End; i++)
        {
            int length = Load(Paths[i], ref buffer);
            if (CodecOf(buffer.AsSpan(0, length)) == Codec)
            {
                BinaryPrimitives.WriteInt32LittleEndian(header, length);
                BinaryPrimitives.WriteInt64LittleEndian(header[4..], i - Start);
                stream.Write(header);
                stream.Write(buffer, 0, length);
            }
        }
    }

    private static string? CodecOf(string path)
    {
        byte[] start = new byte[16];
        int length = Load(path, ref start, start.Length);
        return CodecOf(start.AsSpan(0, length));
    }

    // By content, because a PNG named .jpg is common.
    private static string? CodecOf(ReadOnlySpan<byte> start) => start switch
    {
        [0xFF, 0xD8, 0xFF, ..] => "mjpeg",
        [0x89, (byte)'P', (byte)'N', (byte)'G', ..] => "png",
        [(byte)'B', (byte)'M', ..] => "bmp",
        [(byte)'I', (byte)'I', 42, 0, ..] or [(byte)'M', (byte)'M', 0, 42, ..] => "tiff",
        [(byte)'R', (byte)'I', (byte)'F', (byte)'F', _, _, _, _, (byte)'W', (byte)'E', (byte)'B', (byte)'P', ..] => "webp",
        [(byte)'P', (byte)'2' or (byte)'3' or (byte)'5' or (byte)'6', ..] => "ppm",
        _ => null,
    };

    /// <summary>Returns 0 for a file that cannot be read. The reader reports the gap that this leaves.</summary>
    private static int Load(string path, ref byte[] buffer, int atMost = MaxFileBytes)
    {
        try
        {
            using var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            int length = (int)Math.Min(RandomAccess.GetLength(file), atMost);
            if (buffer.Length < length)
            {
                buffer = new byte[length + length / 4];
            }

            return RandomAccess.Read(file, buffer.AsSpan(0, length), 0);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            return 0;
        }
    }
}
