using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;
using Pipeline.Storage.Writing;

namespace Events.Tests.Journal;

public sealed class StorageTests : JournalTest
{
    [Fact]
    public async Task Closing_stores_everything_that_was_published()
    {
        EventJournal journal = await OpenAsync();
        Array.ForEach(Numbered.Rows(1, 1500), row => journal.Publish(row.Event));
        await journal.DisposeAsync();

        Assert.Equal(Numbered.Range(1, 1500), await HistoryAsync(await OpenAsync()));
    }

    [Fact]
    public async Task A_frame_becomes_a_jpeg_after_the_camera_has_let_go_of_it()
    {
        EventJournal journal = await OpenAsync();
        var box = new Box(100, 80, 40, 90);
        CameraEvent started = Numbered.Event(1);
        PooledFrame frame = PooledFrame.CopyOf(new TestScene().Draw(0, box));
        journal.Publish(started, new FrameSnapshot(frame, new TrackSnapshot(1, TrackState.Active, box, 1, "person", false)));
        frame.Dispose();
        await Eventually.True(() => journal.Status.Stored == 1);

        using var picture = SkiaSharp.SKBitmap.Decode(await journal.SnapshotAsync(started.Id));
        Assert.Equal((320, 240), (picture.Width, picture.Height));
        Assert.True((await journal.FindAsync(started.Id))!.HasSnapshot);
        Assert.Throws<ObjectDisposedException>(frame.Retain);
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 0)]
    public async Task An_event_is_stored_without_a_picture_that_fails_or_is_not_wanted(bool snapshots, int dropped)
    {
        EventJournal journal = await OpenAsync(new() { Snapshots = snapshots });
        CameraEvent started = Numbered.Event(1);
        var picture = new FakePicture(() => throw new InvalidOperationException("broken"));
        journal.Publish(started, picture);
        await Eventually.True(() => journal.Status.Stored == 1);

        Assert.False((await journal.FindAsync(started.Id))!.HasSnapshot);
        Assert.Equal((1, dropped), (picture.Disposals, journal.Status.SnapshotsDropped));
    }

    [Fact]
    public async Task A_stalled_encoder_blocks_nobody_and_holds_bounded_memory()
    {
        EventJournal journal = await OpenAsync();
        using var gate = new ManualResetEventSlim();
        const int FramesThatFit = 8, Extra = 50;
        FakePicture[] pictures =
        [
            .. Enumerable.Range(0, EventBuffer.MaxEvents + Extra)
                .Select(_ => new FakePicture(() => gate.Wait(60_000) ? [1] : [], EventBuffer.MaxFrameBytes / FramesThatFit)),
        ];

        foreach (var (number, picture) in pictures.Index())
        {
            journal.Publish(Numbered.Event(number), picture);
        }

        Assert.Equal(FramesThatFit, pictures.Count(picture => picture.Disposals == 0));
        Assert.Equal((EventBuffer.MaxEvents, Extra), (journal.Status.Waiting, journal.Status.Dropped));
        gate.Set();
        await Eventually.True(() => journal.Status.Stored == EventBuffer.MaxEvents);
        Assert.DoesNotContain(pictures, picture => picture.Disposals != 1);
    }

    [Fact]
    public async Task A_burst_of_events_on_one_large_frame_keeps_all_its_pictures()
    {
        const int Burst = 12;
        EventJournal journal = await OpenAsync();
        using var gate = new ManualResetEventSlim();
        using PooledFrame frame = PooledFrame.CopyOf(new TestScene().Draw(0, new Box(100, 80, 40, 90)));
        int room = 2 * frame.Pixels.Length;

        for (int round = 1; round <= 3; round++)
        {
            gate.Reset();
            journal.Publish(
                Numbered.Event(0), new FakePicture(() => gate.Wait(60_000) ? [1] : [], EventBuffer.MaxFrameBytes - room));
            Array.ForEach(Numbered.Rows(1, Burst), row => journal.Publish(row.Event, new FrameSnapshot(frame)));
            gate.Set();
            await Eventually.True(() => journal.Status.Waiting == 0);
        }

        Assert.Equal((3 * (Burst + 1), 0), (journal.Status.Stored, journal.Status.SnapshotsDropped));
    }

    [Fact]
    public async Task While_another_program_locks_the_database_pictures_are_given_up_before_events()
    {
        EventJournal journal = await OpenAsync();
        byte[] jpeg = new byte[EventBuffer.MaxJpegBytes / 4];
        using (var other = ConnectAsAnotherProgram())
        {
            other.Execute("BEGIN IMMEDIATE");
            Array.ForEach(Numbered.Rows(1, 6), row => journal.Publish(row.Event, new FakePicture(() => jpeg)));
            await Eventually.True(() => journal.Status is { SnapshotsDropped: 2, Writable: false });
            Assert.Contains("lock", journal.Status.Problem, StringComparison.Ordinal);
        }

        await Eventually.True(() => journal.Status is { Writable: true, Stored: 6 });
    }

    [Fact]
    public async Task A_second_worker_is_refused_until_the_first_has_stopped()
    {
        EventJournal first = await OpenAsync();
        Directory.CreateSymbolicLink(Folder["alias"], Folder["data"]);

        var refusal = await Assert.ThrowsAsync<InputException>(() => OpenAsync(directory: "alias"));

        Assert.Contains("another worker", refusal.Message, StringComparison.Ordinal);
        await first.DisposeAsync();
        Assert.True((await OpenAsync()).Status.Writable);
    }

    [Theory]
    [InlineData("PRAGMA user_version = 3", "newer cfltrack")]
    [InlineData("PRAGMA application_id = 0", "not a cfltrack event database")]
    [InlineData(null, "damaged")]
    public async Task A_newer_foreign_or_damaged_database_is_refused_untouched(string? change, string message)
    {
        await (await OpenAsync()).DisposeAsync();
        if (change is null)
        {
            File.WriteAllBytes(Database, Numbered.Bytes(1, 10_000));
        }
        else
        {
            using var other = ConnectAsAnotherProgram();
            other.Execute(change);
        }

        byte[] before = File.ReadAllBytes(Database);

        Assert.Contains(message, (await Assert.ThrowsAsync<InputException>(() => OpenAsync())).Message, StringComparison.Ordinal);
        Assert.Equal(before, File.ReadAllBytes(Database));
    }

    [Fact]
    public async Task A_data_directory_that_is_a_file_is_refused()
    {
        Folder.Write("data", "");

        Assert.Contains(
            "is a file", (await Assert.ThrowsAsync<InputException>(() => OpenAsync())).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("data")]
    [InlineData("data/events.db")]
    public async Task A_store_that_is_moved_away_under_the_worker_is_started_again(string moved)
    {
        var sink = new TestSink();
        EventJournal journal = await OpenWithAsync(sink.With());
        await StoreAsync(journal, 1, 5);
        await Eventually.True(() => sink.Received.Count == 5);

        Directory.Move(Folder[moved], Folder["old"]);
        await Eventually.True(() => File.Exists(Database));
        await StoreAsync(journal, 6, 2);

        await Eventually.True(() => sink.Received.Count == 7);
        Assert.Equal(new long[] { 6, 7 }, await HistoryAsync(journal));
        await Assert.ThrowsAsync<InputException>(() => OpenAsync());
    }

    [Fact]
    public async Task A_subscriber_gets_matching_events_from_now_on_or_after_an_id()
    {
        EventJournal journal = await OpenAsync();
        CameraEvent[] earlier = await StoreAsync(journal, 1, 3);
        var fromNow = await journal.SubscribeAsync(new() { Camera = "gate" });
        var fromUnknown = await journal.SubscribeAsync(new(), Guid.NewGuid());
        var resumed = await journal.SubscribeAsync(new(), earlier[0].Id);
        journal.Publish(Numbered.Event(4, "yard"));
        journal.Publish(Numbered.Event(5));

        Assert.Equal(new long[] { 5 }, (await fromNow.Take(1).ToListAsync()).Numbers());
        Assert.Equal(new long[] { 4, 5 }, (await fromUnknown.Take(2).ToListAsync()).Numbers());
        Assert.Equal(new long[] { 2, 3, 4, 5 }, (await resumed.Take(4).ToListAsync()).Numbers());
    }

    [Fact]
    public async Task A_stalled_subscriber_holds_up_nothing_misses_nothing_and_ends_with_the_journal()
    {
        EventJournal journal = await OpenAsync();
        await using var reader = (await journal.SubscribeAsync(new())).GetAsyncEnumerator();
        journal.Publish(Numbered.Event(0));
        Assert.True(await reader.MoveNextAsync());

        await StoreAsync(journal, 1, 1000);

        foreach (long number in Numbered.Range(1, 1000))
        {
            Assert.True(await reader.MoveNextAsync());
            Assert.Equal(number, reader.Current.TrackId);
        }

        ValueTask<bool> waiting = reader.MoveNextAsync();
        await journal.DisposeAsync();
        Assert.False(await waiting);
    }
}
