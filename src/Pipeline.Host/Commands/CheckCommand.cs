using System.CommandLine;
using Pipeline.Engine.Cameras;
using Pipeline.Host.Configuration;
using Pipeline.Host.Worker;

namespace Pipeline.Host.Commands;

internal static class CheckCommand
{
    public static Command Create()
    {
        Option<string> config = WorkerOptions.Config();
        var command = new Command("check",
            "Checks a config file and the files that it names, and prints what it would run. It contacts no camera.") { config };
        command.SetAction(parsed =>
        {
            WorkerSettings settings = new ConfigLoader(parsed.GetRequiredValue(config)).Load();
            settings.CheckListening(ListenAddresses.Choose(flag: null, settings.Section.Urls));

            TextWriter output = parsed.InvocationConfiguration.Output;
            foreach (var (name, camera) in settings.Cameras)
            {
                output.WriteLine($"camera {name}: {string.Join(", ", Describe(camera.Settings))}");
            }

            foreach (var (name, alert) in settings.Section.Alerts)
            {
                string?[] parts =
                [
                    Listed("cameras", alert.Cameras) ?? "all cameras", Listed("zones", alert.Zones), Listed("lines", alert.Lines),
                    Listed("classes", alert.Classes),
                    Listed("on", alert.Schedule) is { } hours ? $"{hours} in {settings.TimeZone.Id}" : "always on",
                ];
                output.WriteLine($"alert {name}: {string.Join(", ", parts.OfType<string>())}");
            }

            foreach (var (id, sink) in settings.Section.Sinks)
            {
                string?[] parts =
                [
                    sink.Name, Listed("types", sink.Filter.Types), Listed("cameras", sink.Filter.Cameras),
                    Listed("alerts", sink.Filter.Alerts),
                ];
                output.WriteLine($"sink {id}: {string.Join(", ", parts.OfType<string>())}");
            }

            foreach (string warning in settings.Warnings)
            {
                output.WriteLine($"warning: {warning}");
            }

            output.WriteLine(
                settings.Warnings.Count == 0 ? "The config is valid." : "The config is valid. See the warnings above.");
        });
        return command;
    }

    private static IEnumerable<string> Describe(CameraSettings camera)
    {
        string?[] parts =
        [
            camera.Source.ToString(),
            $"tracker {camera.Scene.Tracker}",
            camera.Scene.Challenger is { } challenger ? $"challenger {challenger}" : null,
            camera.Scene.Detection is { } detection ? $"detector {detection.Detector} every {detection.Every}" : null,
            Listed("targets", camera.Targets.Select(box => box.ToString())),
            Listed("zones", camera.Rules.Zones.Keys),
            Listed("lines", camera.Rules.Lines.Keys),
            Listed("masks", camera.Rules.Masks.Keys),
            camera.Clips is null ? null : "clips",
            camera.Scene.Detection is null && camera.Targets.Count == 0
                ? "no detector or targets, so it follows only boxes drawn in the console"
                : null,
        ];
        return parts.OfType<string>();
    }

    private static string? Listed(string kind, IEnumerable<string> names) =>
        names.Any() ? $"{kind} [{string.Join("; ", names)}]" : null;
}
