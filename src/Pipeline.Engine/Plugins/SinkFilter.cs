using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Pipeline.Abstractions;
using Pipeline.Engine.Options;

namespace Pipeline.Engine.Plugins;

/// <summary>Which events a sink is given. The worker reads these keys beside any sink's own, and applies them itself.</summary>
internal sealed class SinkFilter : IValidatableObject
{
    // Config keys ignore case, so no two cameras or alerts differ by it alone.
    private static readonly StringComparer Names = StringComparer.OrdinalIgnoreCase;

    [Description("The event types to send, such as [alert, camera_down]. Most sinks send all by default.")]
    public string[] Types { get; set; } = [];

    [Description("The cameras whose events are sent. Empty means all.")]
    public string[] Cameras { get; set; } = [];

    [Description("The alerts to send. Without types, nothing else is sent. Empty means all.")]
    public string[] Alerts { get; set; } = [];

    /// <summary>The keys that the worker reads for a plugin. One with an option of the same name keeps it.</summary>
    public static IEnumerable<OptionInfo> KeysFor(PluginFactory factory) => factory is SinkFactory
        ? OptionInfo.Of(typeof(SinkFilter))
            .ExceptBy(OptionInfo.Of(factory.OptionsType).Select(own => own.Key), key => key.Key, Names)
        : [];

    /// <summary>The filter of a sink whose config has none of the keys.</summary>
    public static SinkFilter DefaultFor(PluginFactory factory) => new SinkFilter().WithDefaultsOf(factory);

    public SinkFilter WithDefaultsOf(PluginFactory factory) =>
        Types.Length == 0 && factory is SinkFactory sink && KeysFor(sink).Any(key => key.Property.Name == nameof(Types))
            ? new()
            {
                Types = Alerts.Length > 0 ? [EventTypes.Alert] : [.. sink.DefaultTypes],
                Cameras = Cameras,
                Alerts = Alerts,
            }
            : this;

    public bool Matches(CameraEvent happened) =>
        Allows(Types, happened.Type) && AllowsCamera(happened.Camera)
        && (happened.Type != EventTypes.Alert || AllowsAlert(happened.Alert ?? ""));

    public bool AllowsCamera(string camera) => Allows(Cameras, camera);

    public bool AllowsAlert(string alert) => Allows(Alerts, alert);

    /// <summary>Names that the config lacks. They are errors, since a sink that gets nothing looks like a quiet night.</summary>
    /// <param name="path">The sink's place in the config.</param>
    public IEnumerable<OptionProblem> FindUnknown(string path, IEnumerable<string> cameras, IEnumerable<string> alerts)
    {
        return Unknown("camera", Cameras, cameras).Concat(Unknown("alert", Alerts, alerts));

        IEnumerable<OptionProblem> Unknown(string kind, string[] written, IEnumerable<string> known) =>
            written.Except(known, Names).Select(name =>
                new OptionProblem($"{path}:{kind}s", $"there is no {kind} \"{name}\". {Spelling.Advice(name, known)}"));
    }

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        string[] unknown = [.. Types.Except(EventTypes.All, Names)];
        foreach (string type in unknown)
        {
            yield return new($"there is no event type \"{type}\". {Spelling.Advice(type, EventTypes.All)}", [nameof(Types)]);
        }

        if (unknown.Length == 0 && Alerts.Length > 0 && !Allows(Types, EventTypes.Alert))
        {
            yield return new("none would be sent, because types leaves them out. Add \"alert\" there.", [nameof(Alerts)]);
        }
    }

    private static bool Allows(string[] chosen, string name) => chosen.Length == 0 || chosen.Contains(name, Names);
}
