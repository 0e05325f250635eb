using Pipeline.Engine.Alerts;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Options;
using Pipeline.Engine.Rules;

namespace Pipeline.Host.Configuration;

/// <summary>Finds alerts that could never fire. Each is an error, since nobody would notice the silence.</summary>
/// <param name="classesOf">The classes that a camera's tracks can have; null where its detector does not say.</param>
internal sealed class AlertChecks(
    IReadOnlyDictionary<string, ConfiguredCamera> cameras, Func<CameraSettings, IEnumerable<string>?> classesOf)
{
    public IEnumerable<OptionProblem> Of(string name, AlertSettings alert)
    {
        string path = $"alerts:{name}";
        if (!PathName.IsUsable(name))
        {
            return [new(path, $"an alert's {PathName.Rule}")];
        }

        OptionProblem[] unknownCameras = [.. Unknown("cameras", alert.Cameras, cameras.Keys, "there is no camera")];
        if (unknownCameras.Length > 0)
        {
            return unknownCameras;
        }

        CameraSettings[] watched =
            [.. cameras.Where(camera => alert.Watches(camera.Key)).Select(camera => camera.Value.Settings)];
        OptionProblem[] unknownRules =
        [
            .. Unknown("zones", alert.Zones, watched.SelectMany(c => c.Rules.Zones.Keys), "none of its cameras has a zone"),
            .. Unknown("lines", alert.Lines, watched.SelectMany(c => c.Rules.Lines.Keys), "none of its cameras has a line"),
        ];
        return unknownRules.Length > 0
            || watched.Length == 0 ? unknownRules : [.. OfClasses(path, alert, watched), .. OfDirection(path, alert, watched)];

        IEnumerable<OptionProblem> Unknown(string key, string[] named, IEnumerable<string> known, string lack) =>
            named.Except(known).Select(missing =>
                new OptionProblem($"{path}:{key}", $"{lack} \"{missing}\". {Spelling.Advice(missing, known.Distinct())}"));
    }

    private static IEnumerable<LineSettings> LinesOf(AlertSettings alert, CameraSettings[] watched) =>
        watched.SelectMany(camera => camera.Rules.Lines).Where(line => alert.Lines.Contains(line.Key)).Select(line => line.Value);

    private static IEnumerable<OptionProblem> OfDirection(string path, AlertSettings alert, CameraSettings[] watched) =>
        alert.Direction == CountedDirection.Both
        || LinesOf(alert, watched).Any(line => line.Direction == CountedDirection.Both || line.Direction == alert.Direction)
            ? []
            : [new($"{path}:direction", "its lines count only the other direction.")];

    private IEnumerable<OptionProblem> OfClasses(string path, AlertSettings alert, CameraSettings[] watched)
    {
        ClassFilteredSettings[] rules =
        [
            .. watched.SelectMany(camera => camera.Rules.Zones).Where(zone => alert.Zones.Contains(zone.Key))
                .Select(zone => zone.Value),
            .. LinesOf(alert, watched),
        ];
        foreach (string wanted in alert.Classes)
        {
            if (watched.All(camera => classesOf(camera)?.Contains(wanted, StringComparer.OrdinalIgnoreCase) == false))
            {
                string advice = Spelling.Advice(wanted, watched.SelectMany(camera => classesOf(camera)!).Distinct());
                yield return new($"{path}:classes", $"none of its cameras reports the class \"{wanted}\". {advice}");
            }
            else if (rules.Length > 0 && !rules.Any(rule => rule.AppliesTo(wanted)))
            {
                yield return new(
                    $"{path}:classes", $"its zones and lines ignore the class \"{wanted}\". Add it to their classes.");
            }
        }
    }
}
