using System.Text.Json;
using Pipeline.Abstractions;
using Pipeline.Storage.Background;

namespace Pipeline.Storage.Alerts;

/// <param name="Revision">Of two states of one alert, that with the higher revision is the later.</param>
internal readonly record struct ArmingState(bool Armed, long Revision);

/// <summary>Keeps which alerts are armed across restarts.</summary>
internal sealed class ArmingFile(string directory)
{
    private const int Version = 1;

    public string Path { get; } = System.IO.Path.Combine(directory, "alerts.json");

    /// <exception cref="IOException">It is there, but damaged or unreadable.</exception>
    /// <exception cref="InputException">It is from a newer version.</exception>
    public Dictionary<string, ArmingState> Read()
    {
        try
        {
            using var json = JsonDocument.Parse(File.ReadAllText(Path));
            return json.Deserialize<Header>(JsonSerializerOptions.Web)?.Version > Version
                ? throw new InputException($"{Path} is from a newer version of cfltrack. Run that version, or remove the file.")
                : json.Deserialize<Content>(JsonSerializerOptions.Web)?.Alerts ?? throw new JsonException("It lists no alerts.");
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            return [];
        }
        catch (Exception e) when (e is UnauthorizedAccessException or JsonException)
        {
            throw new IOException(e.Message, e);
        }
    }

    /// <exception cref="IOException">It cannot be written, and is as it was.</exception>
    public void Write(Dictionary<string, ArmingState> alerts)
    {
        try
        {
            AtomicFile.Write(Path, JsonSerializer.SerializeToUtf8Bytes(new Content(Version, alerts), JsonSerializerOptions.Web));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"The state cannot be stored. {e.Message}", e);
        }
    }

    private sealed record Header(int Version);

    private sealed record Content(int Version, Dictionary<string, ArmingState>? Alerts);
}
