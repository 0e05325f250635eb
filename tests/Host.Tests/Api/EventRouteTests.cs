using System.Globalization;
using System.Text;
using System.Text.Json;
using Microsoft.VisualBasic.FileIO;
using Pipeline.Web.Events;
using SkiaSharp;

namespace Host.Tests.Api;

[Collection(nameof(ApiWorker))]
public sealed class EventRouteTests(ApiWorker shared)
{
    private static readonly string PastCamera = $"camera={Uri.EscapeDataString(ApiWorker.PastCamera)}";

    private readonly WorkerProcess _worker = shared.Worker;

    [Fact]
    public async Task Pages_hold_each_matching_event_once_and_the_newest_first()
    {
        List<int> tracks = [];
        for (string? cursor = ""; cursor is not null;)
        {
            JsonElement page = await _worker.Get($"events?{PastCamera}&class=car&type=&limit=300&cursor={cursor}");
            tracks.AddRange(TrackIds(page));
            cursor = page.Text("next");
        }

        Assert.Equal(Enumerable.Range(0, ApiWorker.PastEvents).Where(i => i % 3 == 0).Reverse(), tracks);
    }

    [Theory]
    [InlineData("", "T00:00:02Z", new[] { 1, 0 })]
    [InlineData("T00:01", "T00:01:01.5", new[] { 61, 60 })]
    [InlineData("T02:00:05+02:00", " 00:00:06", new[] { 5 })]
    [InlineData("T02:00:05%2B02:00", "T00:00:05Z", new int[0])]
    public async Task Times_are_taken_as_people_write_them_in_a_URL(string from, string to, int[] expected)
    {
        string day = shared.Past.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

        Assert.Equal(expected, TrackIds(await _worker.Get($"events?from={day}{from}&to={day}{to}")));
    }

    [Fact]
    public async Task An_event_has_the_form_that_sinks_send_and_a_picture()
    {
        JsonElement listed = default;
        await Eventually.True(async () =>
            (listed = (await _worker.Get("events?type=track_started&camera=gate")).At("events")).GetArrayLength() > 0);

        JsonElement found = await _worker.Get($"events/{listed[0].Text("id")}");
        byte[] picture = await _worker.Http.GetByteArrayAsync($"/api/v1/events/{found.Text("id")}/snapshot");

        Assert.True(JsonElement.DeepEquals(JsonElement.Parse(CameraEvent.FromJson(found.GetRawText()).ToJson()), listed[0]));
        Assert.Equal(320, SKBitmap.DecodeBounds(picture).Width);
    }

    [Fact]
    public async Task The_stream_goes_on_after_the_last_event_that_was_seen_and_into_new_ones()
    {
        JsonElement newest = (await _worker.Get($"events?{PastCamera}&limit=2")).At("events");
        using HttpResponseMessage resumed =
            await _worker.Send("GET", "/api/v1/events/stream", headers: ("Last-Event-ID", newest[1].Text("id")!));
        using HttpResponseMessage live = await _worker.Send("GET", "/api/v1/events/stream?type=line_crossed");

        Assert.Equal(newest[0].At("id").GetGuid(), (await First(resumed)).Id);
        Assert.Equal("middle", (await First(live)).Line);

        static async Task<CameraEvent> First(HttpResponseMessage reply)
        {
            Assert.Equal("text/event-stream", reply.Content.Headers.ContentType?.MediaType);
            var items = System.Net.ServerSentEvents.SseParser.Create(await reply.Content.ReadAsStreamAsync()).EnumerateAsync();
            var item = await items.FirstAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1));
            Assert.Contains($"\"id\":\"{item.EventId}\"", item.Data);
            return CameraEvent.FromJson(item.Data);
        }
    }

    [Fact]
    public async Task The_export_has_every_page_and_no_formula()
    {
        byte[] file = await _worker.Http.GetByteArrayAsync($"/api/v1/events/export?{PastCamera}");

        List<string[]> rows = ReadCsv(Encoding.UTF8.GetString(file));
        Assert.Equal(Encoding.UTF8.Preamble, file.AsSpan(0, 3));
        Assert.Equal(ApiWorker.PastEvents + 1, rows.Count);
        Assert.Equal(
            [$"{shared.Past:yyyy-MM-dd}T00:00:00.000Z", "'" + ApiWorker.PastCamera, "track_ended", "0", "car"], rows[^1][..5]);
    }

    [Theory]
    [InlineData("type=track_ended&type=alert&trackId=3&class=CAR", new[] { 3 })]
    [InlineData("type=alert,%20track_ended&trackId=4", new[] { 4 })]
    [InlineData("type=alert,track_started", new int[0])]
    [InlineData("zone=nope", new int[0])]
    [InlineData("line=nope", new int[0])]
    [InlineData("alert=nope", new int[0])]
    [InlineData("direction=forward", new int[0])]
    public async Task The_list_and_the_export_take_the_same_filters(string filter, int[] expected)
    {
        List<string[]> rows = ReadCsv(await _worker.Http.GetStringAsync($"/api/v1/events/export?{PastCamera}&{filter}"));

        Assert.Equal(expected, TrackIds(await _worker.Get($"events?{PastCamera}&{filter}")));
        Assert.Equal(expected, rows.Skip(1).Select(row => int.Parse(row[3], CultureInfo.InvariantCulture)));
    }

    [Fact]
    public async Task With_a_time_zone_the_export_reads_and_writes_local_times()
    {
        string day = shared.Past.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

        List<string[]> rows = ReadCsv(
            await _worker.Http.GetStringAsync($"/api/v1/events/export?timeZone=Asia/Kolkata&to={day}T05:30:01"));

        Assert.Equal(["time", $"{day}T05:30:00.000+05:30"], rows.Select(row => row[0]));
        Assert.Equal(["reason", "id", "score", "alert"], rows[0][15..]);
    }

    [Fact]
    public void Any_text_stays_in_its_cell_and_starts_no_formula_whatever_the_separator()
    {
        var random = new Random(5);
        for (int i = 0; i < 2000; i++)
        {
            string text = "a"[..random.Next(2)] + random.GetString("=+-@,;\"\t\n é1", random.Next(1, 8)) + "z";
            string row =
                EventCsv.Row(new() { Time = shared.Past, Camera = text, Type = "t", Box = new(-1.5, 0, 1, 1), Reason = text });

            string[] cells = Assert.Single(ReadCsv(row));
            Assert.Equal(ReadCsv(EventCsv.Header)[0].Length, cells.Length);
            Assert.Equal("-1.5", cells[6]);
            Assert.Equal(text.Where(c => !char.IsWhiteSpace(c)), cells[1].Where(c => c != '\'' && !char.IsWhiteSpace(c)));
            Assert.All(row.Split(';', '\t', '\n').Append(cells[1]), cell => Assert.DoesNotMatch("^[\\s\"]*[=+@-]", cell));
        }
    }

    private static IEnumerable<int> TrackIds(JsonElement page) =>
        page.At("events").EnumerateArray().Select(e => e.At("trackId").GetInt32());

    private static List<string[]> ReadCsv(string text)
    {
        using var parser = new TextFieldParser(new StringReader(text)) { Delimiters = [","], TrimWhiteSpace = false };
        List<string[]> rows = [];
        while (parser.ReadFields() is { } row)
        {
            rows.Add(row);
        }

        return rows;
    }
}
