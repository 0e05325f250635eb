using System.Globalization;
using System.Net;
using System.Text.Json;
using SkiaSharp;

namespace Host.Tests.Api;

/// <summary>The camera "gate" follows one target, which sways over the line "middle" inside the zone "all".</summary>
[Collection(nameof(ApiWorker))]
public sealed class HistoryRouteTests(ApiWorker shared)
{
    private readonly WorkerProcess _worker = shared.Worker;

    [Fact]
    public async Task A_visit_is_found_by_what_it_did_and_has_a_path_and_a_picture()
    {
        JsonElement listed = await FirstAsync("visits?camera=gate&zone=all&line=middle&class=TARGET", "visits");
        string id = listed.Text("id")!;
        JsonElement visit = await _worker.Get($"visits/{id}?trackId={listed.At("trackId")}");
        JsonElement started = await _worker.Get($"events/{id}");
        using HttpResponseMessage picture = await _worker.Send("GET", $"/api/v1/visits/{id}/picture");

        Assert.Equal(("track_started", started.Text("time")), (started.Text("type"), visit.Text("start")));
        Assert.Equal(("all", "middle"), (visit.At("zones")[0].GetString(), visit.At("lines")[0].Text("line")));
        Assert.Equal((320, null, null), (visit.At("width").GetInt32(), visit.Text("newer"), visit.Text("older")));
        Assert.True(visit.At("path").EnumerateArray().DistinctBy(point => point.At("x").GetDouble()).Count() > 1);
        Assert.NotEqual(0, SKBitmap.DecodeBounds(await picture.Content.ReadAsByteArrayAsync()).Width);
        Assert.Empty((await _worker.Get("visits?zone=nope")).At("visits").EnumerateArray());
    }

    [Fact]
    public async Task Counts_come_in_local_hours_as_JSON_and_as_CSV()
    {
        JsonElement entered = await FirstAsync("events?camera=gate&type=zone_entered", "events");
        DateTimeOffset local = entered.At("time").GetDateTimeOffset().ToOffset(new TimeSpan(5, 45, 0));
        string day = local.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
        string query = $"zone=all&timeZone=Asia/Kathmandu&from={day}";

        JsonElement counts = await _worker.Get($"counts?{query}");
        string[] csv = (await _worker.Http.GetStringAsync($"/api/v1/counts/export?{query}")).Split("\r\n");

        JsonElement series = Assert.Single(counts.At("series").EnumerateArray());
        Assert.Equal(("Asia/Kathmandu", "hour"), (counts.Text("timeZone"), counts.Text("interval")));
        Assert.Equal($"{day}T00:00:00+05:45", counts.At("buckets")[0].Text("start"));
        Assert.Equal(("gate", "zone_entered", "target"), (series.Text("camera"), series.Text("type"), series.Text("class")));
        Assert.InRange(series.At("counts")[local.Hour].GetInt32(), 1, series.At("total").GetInt32());
        Assert.Equal("start,end,camera,type,line,direction,zone,class,alert,count", csv[0]);
        Assert.Matches($@"^{day}T{local.Hour:00}:00:00\+05:45,[^,]+,gate,zone_entered,,,all,target,,[1-9]", csv[1 + local.Hour]);
    }

    [Fact]
    public async Task A_heat_map_has_every_cell_and_the_time_that_it_covers()
    {
        JsonElement map = await _worker.Get("counts/heatmap?camera=gate&from=2026-03-29&to=2026-03-30&timeZone=Europe/Berlin");

        Assert.Equal(map.At("columns").GetInt32() * map.At("rows").GetInt32(), map.At("cells").GetArrayLength());
        Assert.Equal(("2026-03-29T00:00:00+01:00", "2026-03-30T00:00:00+02:00"), (map.Text("from"), map.Text("to")));
    }

    [Theory]
    [InlineData("events?direction=left", "direction: ", "forward or backward")]
    [InlineData("events/stream?direction=left", "direction: ", "forward or backward")]
    [InlineData("events?type=alert,line_crosed", "type: ", "line_crossed")]
    [InlineData("events/export?timeZone=Mars/Base", "timeZone: ", "Europe/Berlin")]
    [InlineData("visits?trackId=1.5", "trackId: ", "whole number")]
    [InlineData("visits?from=yesterday", "from: ", "2026-03-14")]
    [InlineData("visits?zone=a%00", "zone: ", "control character")]
    [InlineData("counts?interval=week", "interval: ", "hour or day")]
    [InlineData("counts?type=camera_up", "type: ", "track_started")]
    [InlineData("counts?from=2026-03-14&to=2026-03-14", "to: ", "the day after")]
    [InlineData("counts?to=9999-12-31T23:59", "to: ", "year")]
    [InlineData("counts/export?from=2020-01-01", "from and to", "interval=day")]
    [InlineData("counts/heatmap", "camera: ", "Name")]
    public async Task A_bad_parameter_is_named_with_a_way_out(string address, string start, string advice)
    {
        string detail = (await _worker.Send("GET", $"/api/v1/{address}").Json(HttpStatusCode.BadRequest)).Text("detail")!;

        Assert.StartsWith(start, detail, StringComparison.Ordinal);
        Assert.Contains(advice, detail, StringComparison.Ordinal);
    }

    private async Task<JsonElement> FirstAsync(string address, string list)
    {
        JsonElement found = default;
        await Eventually.True(async () => (found = (await _worker.Get(address)).At(list)).GetArrayLength() > 0);
        return found[0];
    }
}
