using System.Diagnostics;
using System.Text.Json;
using Pipeline.Storage.Background;
using Pipeline.Storage.Policies;

namespace Pipeline.Storage.Writing;

/// <summary>Keeps retention's spans across restarts. Without the file, the newest event stands in for them.</summary>
internal sealed class ClockFile(string directory)
{
    public const string FileName = "clock.json";

    private const int Version = 1;

    private static readonly TimeSpan SaveInterval = TimeSpan.FromMinutes(2);

    // No clock shows a time before this, and any retention period can be subtracted from it.
    private static readonly DateTimeOffset Earliest = new(1600, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly string _path = Path.Combine(directory, FileName);
    private (long At, DateTimeOffset LastStart) _saved;

    public IReadOnlyList<ClockSpan> Read()
    {
        try
        {
            return JsonSerializer.Deserialize<Content>(File.ReadAllBytes(_path), JsonSerializerOptions.Web)
                is { Version: Version, Spans: { } spans } && spans.All(span => span.Start > Earliest && span.End > Earliest)
                    ? spans
                    : [];
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or JsonException)
        {
            return [];
        }
    }

    /// <summary>At once after a jump, since events with the new time would otherwise vouch for it after a kill.</summary>
    public void SaveIfDue(IReadOnlyList<ClockSpan> spans)
    {
        if (spans[^1].Start != _saved.LastStart || Stopwatch.GetElapsedTime(_saved.At) >= SaveInterval)
        {
            Save(spans);
        }
    }

    public void Save(IReadOnlyList<ClockSpan> spans)
    {
        _saved = (Stopwatch.GetTimestamp(), spans[^1].Start);
        try
        {
            AtomicFile.Write(_path, JsonSerializer.SerializeToUtf8Bytes(new Content(Version, spans), JsonSerializerOptions.Web));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The store reports a bad disk. An outdated file only keeps events for longer.
        }
    }

    private sealed record Content(int Version, IReadOnlyList<ClockSpan>? Spans);
}
