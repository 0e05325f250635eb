using Npgsql;

namespace Events.Tests.Stores;

/// <summary>One server for all tests that need it. They run one at a time, because some restart it.</summary>
[CollectionDefinition]
public sealed class SharedPostgres : ICollectionFixture<SharedPostgres.Fixture>
{
    public sealed class Fixture : IAsyncLifetime
    {
        public PostgresServer Server { get; } = new();

        public ValueTask InitializeAsync() => new(Server.StartAsync());

        public ValueTask DisposeAsync()
        {
            Server.Dispose();
            return ValueTask.CompletedTask;
        }
    }
}

[Collection<SharedPostgres>]
public sealed class PostgresStoreTests : HistoryContract, IAsyncDisposable
{
    private readonly string _connection;
    private readonly PostgresEventStore _store;

    public PostgresStoreTests(SharedPostgres.Fixture postgres)
    {
        _connection = postgres.Server.Connection(postgres.Server.CreateDatabase());
        _store = new PostgresEventStore(_connection);
    }

    private protected override SqlEventStore Store => _store;

    [Fact]
    public async Task A_reader_misses_nothing_while_several_nodes_create_write_and_trim_at_once()
    {
        Task writers = Task.WhenAll(Enumerable.Range(0, 4).Select(node => Task.Run(async () =>
        {
            await using var store = new PostgresEventStore(_connection);
            foreach (StoredEvent[] batch in Numbered.Rows(node * 1000, 200, node % 2 * 20_000).Chunk(5))
            {
                await store.AppendAsync(batch, CancellationToken.None);
                await store.ShrinkAsync(long.MaxValue, CancellationToken.None);
            }
        })));

        List<StoredEvent> read = [];
        for (bool last = false; !last;)
        {
            last = writers.IsCompleted;
            read.AddRange(await Store.ReadAfterAsync(read.LastOrDefault()?.Sequence ?? 0, 1000, false, CancellationToken.None));
        }

        await writers;
        Assert.Equal(
            Enumerable.Range(0, 4).SelectMany(node => Numbered.Range(node * 1000, 200)),
            read.Select(row => row.Event).Numbers().OrderBy(number => number / 1000));
    }

    [Fact]
    public async Task A_node_that_comes_second_to_create_the_tables_waits_for_no_writer()
    {
        const string Turn = "1128680532";
        await using var first = new NpgsqlConnection(_connection);
        await first.OpenAsync();
        first.Execute($"SELECT pg_advisory_lock({Turn})");
        Task<long> second = _store.LastSequenceAsync(CancellationToken.None);
        await Eventually.True(() => first.Number("SELECT count(*) FROM pg_locks WHERE NOT granted") > 0);
        first.Execute(await File.ReadAllTextAsync(
            Path.Combine(Checkout.Root, "tests", "Events.Tests", "Fixtures", "version1.postgres.sql")));

        // A write locks its tables before it asks for the turn.
        await using NpgsqlTransaction writing = await first.BeginTransactionAsync();
        first.Execute($"LOCK cfltrack_events, cfltrack_store IN ROW EXCLUSIVE MODE; SELECT pg_advisory_unlock({Turn})");

        Assert.Equal(6, await second.WaitAsync(TimeSpan.FromSeconds(20)));
    }

    public ValueTask DisposeAsync() => _store.DisposeAsync();

    private protected override Task<bool> CoarsenHeatAsync(DateTimeOffset cutoff) =>
        _store.CoarsenHeatAsync(cutoff, CancellationToken.None);

    // From the rows, not from the running totals that the limit goes by.
    private protected override long UsedBytes()
    {
        using var connection = new NpgsqlConnection(_connection);
        connection.Open();
        return connection.Number("SELECT (SELECT sum(bytes) FROM cfltrack_events) + (SELECT sum(bytes) FROM cfltrack_tallies)");
    }
}
