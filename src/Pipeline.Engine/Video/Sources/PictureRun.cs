namespace Pipeline.Engine.Video.Sources;

/// <summary>Consecutive pictures of one format, which one decoder can take.</summary>
/// <remarks>
/// FFmpeg never sees a file name. A packet's time is the picture's index, so a damaged picture shifts no other.
/// </remarks>
internal sealed record PictureRun(IReadOnlyList<string> Paths, int Start, int End, string Codec) : IPictureInput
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
        PictureStream.WriteHeader(stream);
        byte[] buffer = [];
        for (int i = Start; i < End; i++)
        {
            int length = Load(Paths[i], ref buffer);
            if (PictureStream.CodecOf(buffer.AsSpan(0, length)) == Codec)
            {
                PictureStream.WritePicture(stream, buffer.AsSpan(0, length), second: i - Start);
            }
        }
    }

    private static string? CodecOf(string path)
    {
        byte[] start = new byte[16];
        int length = Load(path, ref start, start.Length);
        return PictureStream.CodecOf(start.AsSpan(0, length));
    }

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
