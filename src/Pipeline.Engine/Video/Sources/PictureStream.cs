using System.Buffers.Binary;

namespace Pipeline.Engine.Video.Sources;

/// <summary>Packs picture files into IVF, the simplest container that gives each packet a length and a time.</summary>
internal static class PictureStream
{
    // Signature, version, header length, codec tag, an unknown size, and a time base of 1/1. The command line names
    // the codec. The tag matters to PNG alone: under any other, each picture would be added to the one before.
    public static void WriteHeader(Stream stream) =>
        stream.Write("DKIF\0\0\x20\0MPNG\0\0\0\0\x01\0\0\0\x01\0\0\0\0\0\0\0\0\0\0\0"u8);

    public static void WritePicture(Stream stream, ReadOnlySpan<byte> picture, long second)
    {
        Span<byte> header = stackalloc byte[12];
        BinaryPrimitives.WriteInt32LittleEndian(header, picture.Length);
        BinaryPrimitives.WriteInt64LittleEndian(header[4..], second);
        stream.Write(header);
        stream.Write(picture);
    }

    /// <summary>FFmpeg's decoder for a picture, if it is one. It goes by content, because a PNG named .jpg is common.</summary>
    public static string? CodecOf(ReadOnlySpan<byte> start) => start switch
    {
        [0xFF, 0xD8, 0xFF, ..] => "mjpeg",
        [0x89, (byte)'P', (byte)'N', (byte)'G', ..] => "png",
        [(byte)'B', (byte)'M', ..] => "bmp",
        [(byte)'I', (byte)'I', 42, 0, ..] or [(byte)'M', (byte)'M', 0, 42, ..] => "tiff",
        [(byte)'R', (byte)'I', (byte)'F', (byte)'F', _, _, _, _, (byte)'W', (byte)'E', (byte)'B', (byte)'P', ..] => "webp",
        [(byte)'P', (byte)'2' or (byte)'3' or (byte)'5' or (byte)'6', ..] => "ppm",
        _ => null,
    };
}
