using System.Collections.Concurrent;
using Pipeline.Engine.Plugins;
using Pipeline.Storage.Policies;

namespace Events.Tests.Doubles;

/// <summary>A data directory, and journals that retry quickly and are closed after the test.</summary>
public abstract class JournalTest : IAsyncDisposable
{
    private readonly ConcurrentBag<EventJournal> _opened = [];

    internal static JournalTimings Quick { get; } = new()
    {
        FirstRetry = TimeSpan.FromMilliseconds(10),
        LongestRetry = TimeSpan.FromMilliseconds(100),
        Idle = TimeSpan.FromMilliseconds(50),
        Retention = TimeSpan.FromMilliseconds(50),
        StartupTimeout = TimeSpan.FromSeconds(60),
        Flush = TimeSpan.FromSeconds(60),
    };

    internal ScratchFolder Folder { get; } = new();

    internal ListLogger Log { get; } = new();

    internal string Database => Folder[$"data/{SqliteEventStore.FileName}"];

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_opened.Select(journal => journal.DisposeAsync().AsTask()));
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    internal static Dictionary<string, Configured<SinkFactory>> Named(params Configured<SinkFactory>[] sinks) =>
        sinks.Index().ToDictionary(sink => $"sink{sink.Index}", sink => sink.Item);

    /// <summary>Publishes numbered events and waits until they are stored.</summary>
    internal static async Task<CameraEvent[]> StoreAsync(EventJournal journal, int first, int count, int snapshotBytes = 0)
    {
        StoredEvent[] rows = Numbered.Rows(first, count, snapshotBytes);
        Array.ForEach(rows, row => journal.Publish(row.Event, row.Snapshot is { } jpeg ? new FakePicture(() => jpeg) : null));
        await Eventually.True(() => journal.Status.Waiting == 0);
        return [.. rows.Select(row => row.Event)];
    }

    /// <summary>The numbers of all events, oldest first.</summary>
    internal static async Task<long[]> HistoryAsync(EventJournal journal)
    {
        List<CameraEvent> all = [];
        for (EventPage? page = null; page is not { Next: null }; all.AddRange(page.Events))
        {
            page = await journal.QueryAsync(new EventQuery(new(), EventQuery.MaxLimit, page?.Next));
        }

        return Enumerable.Reverse(all).Numbers();
    }

    internal async Task<EventJournal> OpenAsync(
        StoreSettings? settings = null, string directory = "data", TimeProvider? clock = null, JournalTimings? timings = null)
    {
        EventJournal journal = await EventJournal.OpenAsync(
            Folder[directory], settings ?? new(), Log, clock ?? TimeProvider.System, timings ?? Quick);
        _opened.Add(journal);
        return journal;
    }

    internal async Task<EventJournal> OpenWithAsync(params Configured<SinkFactory>[] sinks)
    {
        EventJournal journal = await OpenAsync();
        journal.ApplySinks(Named(sinks), []);
        return journal;
    }

    internal Microsoft.Data.Sqlite.SqliteConnection ConnectAsAnotherProgram()
    {
        Directory.CreateDirectory(Folder["data"]);
        var connection = new Microsoft.Data.Sqlite.SqliteConnection($"Data Source={Database};Pooling=false");
        connection.Open();
        return connection;
    }
}
