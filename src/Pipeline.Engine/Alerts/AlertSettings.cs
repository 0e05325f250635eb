using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Pipeline.Abstractions;
using Pipeline.Engine.Rules;

namespace Pipeline.Engine.Alerts;

/// <summary>One entry of the config's <c>alerts</c>.</summary>
internal sealed record AlertSettings : ClassFilteredSettings, IValidatableObject
{
    public const int MaxAlerts = 1024;

    [Description("The cameras that it watches. Empty means all.")]
    public string[] Cameras { get; set; } = [];

    [Description("It fires for a track in one of these zones. With no zones and no lines, it fires for any track.")]
    public string[] Zones { get; set; } = [];

    [Description("It fires for a track that crosses one of these lines.")]
    public string[] Lines { get; set; } = [];

    [Description("Which crossings of the lines it fires for.")]
    public CountedDirection Direction { get; set; }

    [Description("The least score from the detector, from 0 to 1.")]
    [Range(0.0, 1)]
    public double MinScore { get; set; }

    [Description("How long the track must have been in the zone, or with no zones, in view.")]
    [Range(0.0, 2_592_000)]
    public double InsideSeconds { get; set; }

    [Description("When it is on, in timeZone, such as [mon-fri 22:00-06:00, sat sun 00:00-24:00]. Empty means always.")]
    public string[] Schedule { get; set; } = [];

    [Description("After it fires, it stays silent for this long on that camera.")]
    [Range(0.0, 2_592_000)]
    public double CooldownSeconds { get; set; }

    public bool Watches(string camera) => Cameras.Length == 0 || Cameras.Contains(camera);

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        List<ValidationResult> problems = [];
        if (Direction != CountedDirection.Both && Lines.Length == 0)
        {
            problems.Add(new("a direction needs lines. Name them, or remove it.", [nameof(Direction)]));
        }

        try
        {
            _ = new WeeklySchedule(Schedule);
        }
        catch (InputException e)
        {
            problems.Add(new(e.Message, [nameof(Schedule)]));
        }

        return problems;
    }
}
