namespace Detectors.Onnx.Sessions;

/// <summary>One field of a Protocol Buffers message. An ONNX file is edited by copying all fields but a few.</summary>
/// <param name="Whole">The field as it is stored, with its tag.</param>
/// <param name="Content">A text or an inner message; empty for a number.</param>
internal readonly record struct ProtoField(int Number, ReadOnlyMemory<byte> Whole, ReadOnlyMemory<byte> Content)
{
    private const int Varint = 0, Fixed64 = 1, LengthDelimited = 2, Fixed32 = 5;

    /// <exception cref="InvalidDataException">The bytes are not a message.</exception>
    public static List<ProtoField> ReadAll(ReadOnlyMemory<byte> message)
    {
        List<ProtoField> fields = [];
        for (int position = 0; position < message.Length;)
        {
            int start = position;
            ulong tag = ReadVarint(message.Span, ref position);
            int wireType = (int)(tag & 7);
            ulong number = wireType is Varint or LengthDelimited ? ReadVarint(message.Span, ref position) : 0;
            ulong length = wireType switch
            {
                Varint => 0,
                Fixed64 => 8,
                LengthDelimited => number,
                Fixed32 => 4,
                _ => ulong.MaxValue,
            };
            if (length > (ulong)(message.Length - position))
            {
                throw new InvalidDataException("A field is malformed or cut short.");
            }

            ReadOnlyMemory<byte> content = wireType == LengthDelimited ? message.Slice(position, (int)length) : default;
            position += (int)length;
            fields.Add(new ProtoField((int)(tag >> 3), message[start..position], content));
        }

        return fields;
    }

    public static ProtoField Of(int number, ReadOnlySpan<byte> content)
    {
        byte[] whole = [.. ToVarint(number << 3 | LengthDelimited), .. ToVarint(content.Length), .. content];
        return new ProtoField(number, whole, whole.AsMemory(whole.Length - content.Length));
    }

    public static byte[] Join(IEnumerable<ProtoField> fields)
    {
        using var message = new MemoryStream();
        foreach (ProtoField field in fields)
        {
            message.Write(field.Whole.Span);
        }

        return message.ToArray();
    }

    public static ulong ReadVarint(ReadOnlySpan<byte> bytes, ref int position)
    {
        ulong value = 0;
        for (int shift = 0; shift < 64 && position < bytes.Length; shift += 7)
        {
            byte next = bytes[position++];
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }

        throw new InvalidDataException("A number is malformed or cut short.");
    }

    private static byte[] ToVarint(int value) => value < 0x80 ? [(byte)value] : [(byte)(value | 0x80), .. ToVarint(value >> 7)];
}
