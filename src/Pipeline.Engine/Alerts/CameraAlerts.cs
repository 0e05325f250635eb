using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;

namespace Pipeline.Engine.Alerts;

/// <summary>The alerts that watch one camera. Each keeps its cooldown and its tracks across a reload, by its name.</summary>
internal sealed class CameraAlerts(string camera, IAlertSource source, TimeProvider time)
{
    private IReadOnlyDictionary<string, AlertSettings>? _applied;
    private AlertRule[] _rules = [];

    /// <param name="events">What the rules saw on this frame. Alerts are added to it.</param>
    public void Evaluate(SceneRules scene, IReadOnlyList<TrackSnapshot> tracks, List<RuleEvent> events)
    {
        if (source.Alerts is var alerts && alerts != _applied)
        {
            Apply(alerts);
        }

        foreach (AlertRule rule in _rules)
        {
            bool isOn = source.IsArmed(rule.Name) && rule.Schedule.Contains(time.GetUtcNow(), source.TimeZone);
            rule.Evaluate(isOn, scene, tracks, events);
        }
    }

    private void Apply(IReadOnlyDictionary<string, AlertSettings> alerts)
    {
        _applied = alerts;
        _rules =
        [
            .. from alert in alerts
               where alert.Value.Watches(camera)
               select new AlertRule(alert.Key, alert.Value, time, Array.Find(_rules, old => old.Name == alert.Key)),
        ];
    }
}
