using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Pipeline.Host.Configuration;

/// <summary>Builds the tree of a JSON file, with the comments and trailing commas that appsettings.json allows.</summary>
internal sealed class JsonReader
{
    private readonly byte[] _text;
    private int _counted;
    private int _characters;
    private long _line = 1;

    private JsonReader(string text) => _text = Encoding.UTF8.GetBytes(text);

    public static ConfigNode Read(string text)
    {
        var tree = new JsonReader(text);
        var reader = new Utf8JsonReader(
            tree._text, new JsonReaderOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true });
        try
        {
            reader.Read();
            ConfigNode root = tree.ReadNode(ref reader);

            // Throws if anything but comments follows.
            reader.Read();
            return root;
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            // The reader's own message quotes the text, which may be a password.
            long line = (e as JsonException)?.LineNumber + 1 ?? tree._line;
            throw new ConfigSyntaxException(line, "this is not valid JSON. Check the commas, quotes, backslashes and brackets.");
        }
    }

    private ConfigNode ReadNode(ref Utf8JsonReader reader)
    {
        if (reader.CurrentDepth > ConfigLimits.Depth)
        {
            throw ConfigSyntaxException.TooDeep(LineAt(reader.TokenStartIndex));
        }

        int start = PositionOf(reader.TokenStartIndex);
        if (reader.TokenType is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
        {
            bool isText = reader.TokenType is JsonTokenType.String or JsonTokenType.Null;
            return new ConfigNode(isText ? reader.GetString() : Encoding.UTF8.GetString(reader.ValueSpan), [])
            {
                Start = start,
                End = PositionOf(reader.BytesConsumed),
            };
        }

        bool isList = reader.TokenType == JsonTokenType.StartArray;
        List<ConfigEntry> entries = [];
        while (reader.Read() && reader.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
        {
            long line = LineAt(reader.TokenStartIndex);
            int keyStart = PositionOf(reader.TokenStartIndex);
            int keyEnd = isList ? keyStart : keyStart + Encoding.UTF8.GetCharCount(reader.ValueSpan) + "\"\"".Length;
            string key = isList ? entries.Count.ToString(CultureInfo.InvariantCulture) : reader.GetString()!;
            if (!isList)
            {
                reader.Read();
            }

            entries.Add(new ConfigEntry(key, line, ReadNode(ref reader)) { Start = keyStart, KeyEnd = keyEnd });
        }

        return new ConfigNode("", entries, isList) { Start = start, End = PositionOf(reader.BytesConsumed), IsFlow = true };
    }

    private long LineAt(long offset)
    {
        PositionOf(offset);
        return _line;
    }

    /// <summary>The characters before a byte offset. Offsets never go back.</summary>
    private int PositionOf(long offset)
    {
        ReadOnlySpan<byte> passed = _text.AsSpan(_counted..(int)offset);
        _line += passed.Count((byte)'\n');
        _characters += Encoding.UTF8.GetCharCount(passed);
        _counted = (int)offset;
        return _characters;
    }
}
