using System.Buffers.Binary;
using static System.FormattableString;

namespace Pipeline.Engine.Video.Copying;

/// <summary>Finds the NAL units that describe an H.264 or H.265 stream, without which no frame can be decoded.</summary>
internal static class ParameterSets
{
    private enum Unit
    {
        Other,
        Slice,
        Delimiter,
        SequenceSet,
        OtherSet,
    }

    private static ReadOnlySpan<byte> StartCode => [0, 0, 1];

    /// <returns>All of a frame's sets, with their start codes; null unless the sequence parameter set is among them.</returns>
    public static byte[]? Find(VideoCodec codec, ReadOnlySpan<byte> frame)
    {
        List<byte>? sets = null;
        bool hasSequenceSet = false;
        while (Next(codec, ref frame, out ReadOnlySpan<byte> unit) is { } kind)
        {
            if (kind is Unit.SequenceSet or Unit.OtherSet)
            {
                (sets ??= []).AddRange([0, .. StartCode, .. unit]);
                hasSequenceSet |= kind == Unit.SequenceSet;
            }
        }

        return hasSequenceSet ? [.. sets!] : null;
    }

    /// <summary>Puts <paramref name="sets"/> at a frame's start, after its access unit delimiter if it has one.</summary>
    public static byte[] Insert(VideoCodec codec, ReadOnlySpan<byte> frame, ReadOnlySpan<byte> sets)
    {
        ReadOnlySpan<byte> rest = frame;
        int at = Next(codec, ref rest, out _) == Unit.Delimiter ? frame.Length - rest.Length : 0;
        return [.. frame[..at], .. sets, .. frame[at..]];
    }

    /// <returns>The set that holds the picture's size and the profile; empty if the frame has none.</returns>
    public static ReadOnlySpan<byte> SequenceSet(VideoCodec codec, ReadOnlySpan<byte> frame)
    {
        while (Next(codec, ref frame, out ReadOnlySpan<byte> unit) is { } kind)
        {
            if (kind == Unit.SequenceSet)
            {
                return unit;
            }
        }

        return [];
    }

    /// <summary>The value of a MIME type's <c>codecs</c> parameter, by RFC 6381 and annex E of ISO/IEC 14496-15.</summary>
    public static string CodecString(VideoCodec codec, ReadOnlySpan<byte> sequenceSet)
    {
        byte[] set = [.. Unescape(sequenceSet), .. new byte[15]];
        if (codec == VideoCodec.H264)
        {
            return $"avc1.{Convert.ToHexString(set, 1, 3)}";
        }

        // After the unit's header and one more byte: the profile, 32 compatibility flags, 6 bytes of constraints, the level.
        string space = ((string[])["", "A", "B", "C"])[set[3] >> 6];
        uint flags = BinaryPrimitives.ReadUInt32BigEndian(set.AsSpan(4));
        uint reversed = Enumerable.Range(0, 32).Aggregate(0u, (bits, bit) => bits << 1 | flags >> bit & 1);
        char tier = (set[3] & 0x20) == 0 ? 'L' : 'H';
        IEnumerable<string> constraints = set.AsSpan(8, 6).TrimEnd((byte)0).ToArray().Select(value => Invariant($".{value:X2}"));
        return Invariant($"hvc1.{space}{set[3] & 0x1F}.{reversed:X}.{tier}{set[14]}{string.Concat(constraints)}");
    }

    // An encoder puts a 3 after two zeros wherever the data could look like a start code.
    private static List<byte> Unescape(ReadOnlySpan<byte> unit)
    {
        List<byte> plain = [];
        for (int i = 0; i < unit.Length; i++)
        {
            if (unit[..(i + 1)] is not [.., 0, 0, 3])
            {
                plain.Add(unit[i]);
            }
        }

        return plain;
    }

    /// <summary>
    /// Takes the next unit off <paramref name="rest"/>. It stops at the first slice, as the sets come before it.
    /// </summary>
    private static Unit? Next(VideoCodec codec, scoped ref ReadOnlySpan<byte> rest, out ReadOnlySpan<byte> unit)
    {
        rest = rest[(rest.IndexOf(StartCode) is >= 0 and int at ? at + StartCode.Length : rest.Length)..];
        Unit kind = rest.IsEmpty ? Unit.Slice : KindOf(codec, rest[0]);
        if (kind == Unit.Slice)
        {
            unit = [];
            return null;
        }

        unit = (rest.IndexOf(StartCode) is >= 0 and int end ? rest[..end] : rest).TrimEnd((byte)0);
        rest = rest[unit.Length..];
        return kind;
    }

    private static Unit KindOf(VideoCodec codec, byte header) => codec == VideoCodec.H264
        ? (header & 0x1F) switch
        {
            >= 1 and <= 5 => Unit.Slice,
            7 => Unit.SequenceSet,
            8 => Unit.OtherSet,
            9 => Unit.Delimiter,
            _ => Unit.Other,
        }
        : (header >> 1 & 0x3F) switch
        {
            < 32 => Unit.Slice,
            33 => Unit.SequenceSet,
            32 or 34 => Unit.OtherSet,
            35 => Unit.Delimiter,
            _ => Unit.Other,
        };
}
