using Pipeline.Abstractions;
using Pipeline.Host.Configuration;
using Pipeline.Storage;
using Pipeline.Storage.Counts;
using Pipeline.Storage.Delivery;

namespace Pipeline.Host.Worker;

/// <summary>Runs the config's sinks, and answers what they ask of the worker.</summary>
internal sealed class WorkerSinks(CurrentSettings settings, EventJournal journal, IAlertSwitches switches, TimeProvider time)
{
    /// <inheritdoc cref="EventJournal.ApplySinks"/>
    public void Apply(IReadOnlyList<CameraOutline>? cameras) => journal.ApplySinks(
        settings.Value.Section.Sinks,
        cameras,
        inCluster: settings.Started.Section.Cluster is not null,
        new SinkServices(() => settings.TimeZone, switches, CountTodayAsync));

    private async Task<DailyCounts> CountTodayAsync(CancellationToken cancellation)
    {
        CountTable table = await journal.CountAsync(CountQuery.DayOf(time.GetUtcNow(), settings.TimeZone), cancellation);
        return new DailyCounts
        {
            Start = table.Buckets[0].Start,
            End = table.Buckets[^1].End,
            Counts =
            [
                .. table.Series.Select(series => new ClassCount
                {
                    Camera = series.Camera,
                    Zone = series.Zone,
                    Line = series.Line,
                    Direction = series.Direction,
                    Class = series.Class ?? "",
                    Total = series.Total,
                }),
            ],
        };
    }
}
