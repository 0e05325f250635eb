using System.Globalization;
using Pipeline.Engine.Visits;
using Pipeline.Storage.Counts;
using Pipeline.Storage.Names;

namespace Events.Tests.Stores;

public sealed class CountTableTests
{
    [Theory]
    [InlineData("Europe/Berlin", "2026-03-29", "00:00+01:00", 23, 23)]
    [InlineData("Europe/Berlin", "2026-10-25", "00:00+02:00", 25, 25)]
    [InlineData("Europe/Dublin", "2026-10-25", "00:00+01:00", 25, 25)]
    [InlineData("Asia/Kolkata", "2026-06-01", "00:00+05:30", 24, 24)]
    [InlineData("Asia/Kathmandu", "2026-06-01", "00:00+05:45", 24, 24)]
    [InlineData("America/Santiago", "2024-09-08", "01:00-03:00", 23, 23)]
    [InlineData("America/Santiago", "2024-04-06", "00:00-03:00", 25, 25)]
    [InlineData("America/Havana", "2024-11-03", "00:00-04:00", 25, 25)]
    [InlineData("Australia/Lord_Howe", "2026-04-05", "00:00+11:00", 24.5, 25)]
    [InlineData("Australia/Lord_Howe", "2026-10-04", "00:00+10:30", 23.5, 24)]
    [InlineData("Pacific/Chatham", "2026-09-27", "00:00+12:45", 23, 24)]
    public void A_local_day_has_its_true_length_and_each_event_falls_into_its_own_hour(
        string zoneName, string date, string start, double hours, int buckets)
    {
        var zone = TimeZoneInfo.FindSystemTimeZoneById(zoneName);
        var first = DateTimeOffset.Parse($"{date}T{start}", CultureInfo.InvariantCulture);
        CountQuery day = CountQuery.DayOf(first.AddHours(12), zone);
        DateTimeOffset[] times = [.. Enumerable.Range(-600, 1500).Select(step => first.AddMinutes(5 * step))];

        CountTable hourly = Count(day with { Interval = CountInterval.Hour }, times);
        CountTable daily = Count(day with { From = day.From.AddDays(-1), To = day.To.AddDays(1) }, times);

        Assert.Equal(
            (first, first.Offset, buckets), (hourly.Buckets[0].Start, hourly.Buckets[0].Start.Offset, hourly.Buckets.Count));
        Assert.Equal(hourly.Buckets.Select(bucket => (int)(bucket.End - bucket.Start).TotalMinutes / 5), hourly.Series[0].Counts);
        Assert.All(hourly.Buckets,
            bucket => Assert.Equal(bucket.Start.Hour, bucket.End.AddTicks(-1).ToOffset(bucket.Start.Offset).Hour));
        Assert.Equal([24 * 12, (int)(hours * 12), 24 * 12], daily.Series[0].Counts);
    }

    [Theory]
    [InlineData("2026-10-25T02:30", "2026-10-25T00:30Z")]
    [InlineData("2026-03-29T02:30", "2026-03-29T01:30Z")]
    [InlineData("0001-01-01T00:00", "0001-01-01T00:00Z")]
    public void A_repeated_time_means_the_first_and_a_skipped_one_moves_on(string local, string instant) => Assert.Equal(
        DateTimeOffset.Parse(instant, CultureInfo.InvariantCulture),
        LocalTime.ToInstant(
            DateTime.Parse(local, CultureInfo.InvariantCulture), TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin")));

    [Fact]
    public void An_answer_with_too_many_numbers_is_refused_with_a_way_out()
    {
        var table = new CountTable(new(Traffic.Start, Traffic.Start.AddHours(10_000), CountInterval.Hour, TimeZoneInfo.Utc));
        void Add(int camera) => table.Add(
            Tally.Of(new(TallyKind.Counts, table.FromMs, $"c{camera}", CountSeries.Key(Crossing(Traffic.Start)), ""), [1]));

        Enumerable.Range(0, 200).ToList().ForEach(Add);

        Assert.Contains("interval=day", Assert.Throws<InputException>(() => Add(200)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Standing_for_a_day_warms_a_cell_no_more_than_passing_and_no_path_leaves_the_grid()
    {
        PathPoint[] parked =
            [.. Enumerable.Range(0, 256).Select(i => new PathPoint(i * 300_000, new(98 + i % 2 * 4, 55, 10, 50)))];
        PathPoint[] wild = [new(0, new(-5000, -5000, 10, 10)), new(1000, new(1e9f, 1e9f, 10, 10))];

        Assert.Equal([10 * 64 + 10], HeatGrid.CellsAlong(new(640, 360, parked, null)).Select(step => step.Cell));
        int[] cells = [.. HeatGrid.CellsAlong(new(640, 360, wild, null)).Select(step => step.Cell)];
        Assert.Equal((0, 64 * 36 - 1, 64), (cells.Min(), cells.Max(), cells.DistinctBy(cell => cell % 64).Count()));
    }

    [Theory]
    [InlineData("ЧЕЛОВЕК", "человек")]
    [InlineData("ΣΚΎΛΟΣ", "σκύλος")]
    [InlineData("STRAẞE", "straße")]
    public void Classes_match_in_any_letter_case_of_any_alphabet(string wanted, string stored) =>
        Assert.True(StoredName.MatchesInAnyCase(wanted, stored));

    private static CameraEvent Crossing(DateTimeOffset time) =>
        Numbered.Event(1) with { Time = time, Type = EventTypes.LineCrossed };

    private static CountTable Count(CountQuery query, DateTimeOffset[] times)
    {
        var tallies = new Tallies();
        Array.ForEach(times, time => tallies.Add(Crossing(time), null, ""));
        var table = new CountTable(query);
        tallies.Cells.ToList().ForEach(cells => table.Add(Tally.Of(cells.Key, cells.Value)));
        return table;
    }
}
