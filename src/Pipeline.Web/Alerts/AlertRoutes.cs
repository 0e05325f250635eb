using System.ComponentModel;
using Pipeline.Abstractions;
using Pipeline.Engine.Alerts;
using Pipeline.Engine.Options;
using Pipeline.Web.Http;

namespace Pipeline.Web.Alerts;

internal static class AlertRoutes
{
    public static void Map(RouteGroupBuilder api)
    {
        RouteGroupBuilder alerts = api.MapGroup("/alerts").WithTags("Alerts");
        alerts.MapGet(
            "", (IAlertSource source, TimeProvider time) => source.Alerts.Select(a => Describe(a.Key, a.Value, source, time)))
            .Described("listAlerts", "The config's alerts, and whether each is armed.");
        alerts.MapPut("/{alert}", SwitchAsync)
            .Described("switchAlert", "Arms or disarms an alert. That holds after a restart, and on every node.")
            .WithMetadata(new BodyAdvice("Write the body like {\"armed\": false}."))
            .Produces<AlertInfo>().Fails(400, 403, 404, 413, 415, 503);
    }

    private static async Task<IResult> SwitchAsync(
        [Description("The alert's name in the config, percent-encoded.")] string alert,
        AlertSwitch wanted, IAlertSwitches switches, IAlertSource source, TimeProvider time, CancellationToken cancellation)
    {
        string name = RouteName.Decode(alert);
        AlertSettings? settings = source.Alerts.GetValueOrDefault(name);
        try
        {
            await switches.SetArmedAsync(name, wanted.Armed, cancellation);
            return Results.Json(Describe(name, settings ?? source.Alerts[name], source, time));
        }
        catch (KeyNotFoundException)
        {
            return Problems.Of(404, $"There is no alert \"{name}\". {Spelling.Advice(name, source.Alerts.Keys)}");
        }
        catch (IOException e)
        {
            return Problems.Of(503, $"The alert \"{name}\" was not switched. {e.Message}");
        }
    }

    private static AlertInfo Describe(string name, AlertSettings alert, IAlertSource source, TimeProvider time) => new(
        name, source.IsArmed(name), new WeeklySchedule(alert.Schedule).Contains(time.GetUtcNow(), source.TimeZone), alert.Cameras,
        alert.Zones, alert.Lines, OptionText.Format(alert.Direction), alert.Classes, alert.MinScore, alert.InsideSeconds,
        alert.Schedule, alert.CooldownSeconds);
}

internal sealed record AlertSwitch
{
    public required bool Armed { get; init; }
}

/// <summary>An alert's state, and its keys in the config.</summary>
/// <param name="InSchedule">Whether its schedule is on just now. It fires only if it is armed too.</param>
internal sealed record AlertInfo(
    string Name, bool Armed, bool InSchedule, IReadOnlyList<string> Cameras, IReadOnlyList<string> Zones,
    IReadOnlyList<string> Lines, string Direction, IReadOnlyList<string> Classes, double MinScore, double InsideSeconds,
    IReadOnlyList<string> Schedule, double CooldownSeconds);
