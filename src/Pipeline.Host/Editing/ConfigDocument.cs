using System.Text;
using Pipeline.Host.Configuration;
using Pipeline.Text;

namespace Pipeline.Host.Editing;

/// <summary>Replaces the characters from <paramref name="Start"/> to before <paramref name="End"/>.</summary>
internal readonly record struct Splice(int Start, int End, string Text = "")
{
    public static Splice Insert(int position, string text) => new(position, position, text);
}

/// <summary>
/// A config file as the loader sees it, with <c>\n</c> for every line end, which can be changed without touching any other
/// byte: the encoding, the byte-order mark and each line's own end stay.
/// </summary>
internal sealed class ConfigDocument
{
    private static readonly Encoding[] Encodings =
        [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32, new UTF32Encoding(true, true)];

    private readonly Encoding _encoding;
    private readonly string _stored;

    private ConfigDocument(string stored, Encoding encoding, bool isJson)
    {
        _stored = stored;
        _encoding = encoding;
        IsJson = isJson;
        Text = Normalize(stored);
        Root = isJson ? JsonReader.Read(Text) : YamlReader.Read(Text);
    }

    public bool IsJson { get; }

    public string Text { get; }

    public ConfigNode Root { get; }

    /// <param name="content">A file that the loader takes.</param>
    public static ConfigDocument Read(byte[] content, bool isJson)
    {
        string text = TextFile.Decode(content, "The config file");
        Encoding encoding = Encodings.First(candidate => Normalize(candidate.GetString(content)) == text);
        return new ConfigDocument(encoding.GetString(content), encoding, isJson);
    }

    public byte[] ToBytes() => _encoding.GetBytes(_stored);

    /// <param name="splices">Places in <see cref="Text"/> that do not overlap.</param>
    /// <exception cref="ConfigSyntaxException">The new text is not well-formed.</exception>
    public ConfigDocument With(IEnumerable<Splice> splices)
    {
        var changed = new StringBuilder();
        int position = 0;
        int offset = _stored.Length - _stored.AsSpan().TrimStart('\uFEFF').Length;
        int copied = 0;
        foreach (Splice splice in splices.OrderBy(splice => splice.Start))
        {
            changed.Append(_stored.AsSpan(copied..MoveTo(splice.Start)));
            changed.Append(splice.Text.Replace("\n", LineEndNear(offset), StringComparison.Ordinal));
            copied = MoveTo(splice.End);
        }

        return new ConfigDocument(changed.Append(_stored.AsSpan(copied)).ToString(), _encoding, IsJson);

        int MoveTo(int target)
        {
            for (; position < target; position++)
            {
                offset += _stored.AsSpan(offset).StartsWith("\r\n") ? 2 : 1;
            }

            return offset;
        }
    }

    private static string Normalize(string stored) => TextFile.Decode(Encoding.UTF8.GetBytes(stored.Replace('\0', '\uFFFD')), "");

    // That of the line before, or on the first line its own.
    private string LineEndNear(int offset)
    {
        int before = _stored.AsSpan(0, offset).LastIndexOfAny('\r', '\n');
        int found = before >= 0 ? before : _stored.AsSpan().IndexOfAny('\r', '\n');
        return found < 0 ? "\n"
            : _stored.AsSpan(found).StartsWith("\r\n") || _stored.AsSpan(0, found + 1).EndsWith("\r\n") ? "\r\n"
            : _stored[found].ToString();
    }
}
