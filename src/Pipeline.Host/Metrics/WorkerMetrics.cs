using System.Diagnostics.Metrics;
using Pipeline.Abstractions;
using Pipeline.Host.Configuration;
using Pipeline.Storage;
using Pipeline.Storage.Delivery;
using Tag = System.Collections.Generic.KeyValuePair<string, object?>;

namespace Pipeline.Host.Metrics;

/// <summary>The series that belong to no camera: reloads, alerts, the event store and the sinks.</summary>
internal sealed class WorkerMetrics : IDisposable
{
    public const string AlertsFired = "cfltrack_alerts_fired_total";
    public const string AlertArmed = "cfltrack_alert_armed";

    private readonly Meter _meter = new(MeterScopes.MeterName);
    private readonly Counter<long> _reloads;

    public WorkerMetrics(EventJournal journal, CurrentSettings settings, IAlertSwitches switches, MeterScopes scopes)
    {
        _reloads = _meter.CreateCounter<long>("cfltrack_config_reloads_total", null, "Changes to the config file.");
        _reloads.Add(0, Outcome(isApplied: true));
        _reloads.Add(0, Outcome(isApplied: false));
        _meter.CreateObservableGauge("cfltrack_config_current", () =>
            settings.ConfigProblem is null ? 1 : 0, null, "0 while the config file is refused and older settings run.");
        _meter.CreateObservableGauge("cfltrack_cameras_configured", () =>
            settings.Value.Cameras.Count, null, "Cameras in the config, whichever node runs them.");

        var version = new Tag("version", typeof(WorkerMetrics).Assembly.GetName().Version!.ToString(3));
        _meter.CreateObservableGauge(
            "cfltrack_build_info", () => new Measurement<int>(1, version), null, "The worker's version.");

        _meter.CreateObservableGauge(AlertArmed, () =>
            switches.Armed.Select(alert => new Measurement<int>(alert.Value ? 1 : 0, new Tag("alert", alert.Key))),
            null, "1 while an alert is armed, whatever its schedule says.");
        _meter.CreateObservableCounter(AlertsFired, () => Fired(settings, scopes), null, "Times an alert fired on a camera.");

        _meter.CreateObservableGauge("cfltrack_store_writable", () =>
            journal.Status.Writable ? 1 : 0, null, "1 while events can be written to the data directory.");
        _meter.CreateObservableGauge("cfltrack_store_size_bytes", () =>
            journal.Status.Bytes, null, "The part of the local event database that is in use.");
        _meter.CreateObservableCounter("cfltrack_store_events_total", () =>
            StoreOutcomes(journal.Status), null, "Events that were stored, or dropped because too many were waiting.");
        _meter.CreateObservableCounter("cfltrack_store_snapshots_dropped_total", () =>
            journal.Status.SnapshotsDropped, null, "Events that were stored without their picture.");

        _meter.CreateObservableGauge("cfltrack_sink_up", () =>
            PerSink(sink => sink.Problem is null ? 1 : 0), null, "0 while a sink's last attempt failed.");
        _meter.CreateObservableGauge("cfltrack_sink_backlog_events", () =>
            PerSink(sink => sink.Backlog), null, "Stored events that a sink has yet to deliver.");
        _meter.CreateObservableCounter(
            "cfltrack_sink_failures_total", () => PerSink(sink => sink.Failures), null, "Attempts to deliver that failed.");
        _meter.CreateObservableCounter(
            "cfltrack_sink_events_total", () => Sinks().SelectMany(SinkOutcomes), null, "Events that a sink is done with.");

        // No config key has a colon, so no sink can take this name.
        IEnumerable<DeliveryStatus> Sinks() =>
            journal.Status is var status && status.Postgres is { } postgres
                ? [.. status.Sinks, postgres with { Id = "store:postgres" }]
                : status.Sinks;

        IEnumerable<Measurement<long>> PerSink(Func<DeliveryStatus, long> read) =>
            Sinks().Select(sink => new Measurement<long>(read(sink), new Tag("sink", sink.Id)));
    }

    public void CountReload(bool isApplied) => _reloads.Add(1, Outcome(isApplied));

    public void Dispose() => _meter.Dispose();

    private static Tag Outcome(bool isApplied) => new("outcome", isApplied ? "applied" : "rejected");

    private static IEnumerable<Measurement<long>> Fired(CurrentSettings settings, MeterScopes scopes) =>
        from instruments in scopes.InUse<CameraInstruments>()
        let camera = instruments.Camera?.Name
        from alert in settings.Value.Section.Alerts
        where camera is not null && alert.Value.Watches(camera)
        select new Measurement<long>(instruments.Rules.Fired(alert.Key), new("camera", camera), new("alert", alert.Key));

    private static Measurement<long>[] StoreOutcomes(JournalStatus status) =>
        [new(status.Stored, new Tag("outcome", "stored")), new(status.Dropped, new Tag("outcome", "dropped"))];

    private static Measurement<long>[] SinkOutcomes(DeliveryStatus sink) =>
    [
        new(sink.Delivered, new("sink", sink.Id), new("outcome", "delivered")),
        new(sink.Rejected, new("sink", sink.Id), new("outcome", "rejected")),
        new(sink.Lost, new("sink", sink.Id), new("outcome", "lost")),
        new(sink.Filtered, new("sink", sink.Id), new("outcome", "filtered")),
    ];
}
