using Pipeline.Abstractions;
using Pipeline.Cluster.Alerts;
using Pipeline.Cluster.Cameras;
using Pipeline.Engine.Alerts;
using Pipeline.Host.Configuration;
using Pipeline.Storage.Alerts;

namespace Pipeline.Host.Worker;

/// <summary>Joins the config's alerts with their switches, and in a cluster keeps those in step with the other nodes.</summary>
internal sealed class WorkerAlerts(CurrentSettings settings, AlertSwitches switches, TimeProvider time)
    : BackgroundService, IAlertSource
{
    private static readonly TimeSpan SynchronizeInterval = TimeSpan.FromSeconds(1);

    public IReadOnlyDictionary<string, AlertSettings> Alerts => settings.Value.Section.Alerts;

    public TimeZoneInfo TimeZone => settings.TimeZone;

    public static void AddTo(IServiceCollection services) => services
        .AddSingleton(OpenSwitches)
        .AddSingleton<IAlertSwitches>(provider => provider.GetRequiredService<AlertSwitches>())
        .AddSingleton<WorkerAlerts>()
        .AddSingleton<IAlertSource>(provider => provider.GetRequiredService<WorkerAlerts>())
        .AddHostedService(provider => provider.GetRequiredService<WorkerAlerts>());

    public bool IsArmed(string alert) => switches.IsArmed(alert);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(SynchronizeInterval, time);
        while (settings.Started.Section.Cluster is not null && await timer.WaitForNextTickAsync(stoppingToken))
        {
            await switches.SynchronizeAsync(stoppingToken);
        }
    }

    private static AlertSwitches OpenSwitches(IServiceProvider services)
    {
        var settings = services.GetRequiredService<CurrentSettings>();

        // The member is looked up late, as it depends on the cameras, and they on this.
        RedisArming? shared = settings.Started.Section.Cluster is null
            ? null
            : new(() => services.GetRequiredService<IClusterMember>().Node?.Redis);
        return new AlertSwitches(
            settings.Started.DataDirectory, () => settings.Value.Section.Alerts.Keys, shared,
            services.GetRequiredService<ILogger<AlertSwitches>>(), services.GetRequiredService<TimeProvider>());
    }
}
