using Pipeline.Abstractions;
using Pipeline.Engine.Plugins;

namespace Pipeline.Storage.Delivery;

/// <summary>What the worker offers all of its sinks.</summary>
internal sealed record SinkServices(
    Func<TimeZoneInfo> TimeZone, IAlertSwitches Alerts, Func<CancellationToken, Task<DailyCounts>> CountToday);

/// <summary>The worker as one sink sees it, through its filter.</summary>
internal sealed class SinkHost(SinkServices services, SinkFilter filter, CameraRoster cameras) : ISinkHost, IAlertSwitches
{
    private readonly DerivedValue<IReadOnlyDictionary<string, bool>> _armed =
        new(() => services.Alerts.Armed, all => all.Where(alert => filter.AllowsAlert(alert.Key)).ToDictionary());

    public TimeZoneInfo TimeZone => services.TimeZone();

    public IAlertSwitches Alerts => this;

    public IReadOnlyDictionary<string, bool> Armed => _armed.Current;

    public IReadOnlyList<string> FilteredCameras =>
        [.. cameras.Current.Select(camera => camera.Name).Where(name => !filter.AllowsCamera(name))];

    public async Task<DailyCounts> CountTodayAsync(CancellationToken cancellation)
    {
        DailyCounts all = await services.CountToday(cancellation);
        return new() { Start = all.Start, End = all.End, Counts = [.. all.Counts.Where(c => filter.AllowsCamera(c.Camera))] };
    }

    public Task SetArmedAsync(string alert, bool armed, CancellationToken cancellation) => filter.AllowsAlert(alert)
        ? services.Alerts.SetArmedAsync(alert, armed, cancellation)
        : Task.FromException(new KeyNotFoundException($"The sink's alerts key leaves out \"{alert}\"."));
}
