using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Pipeline.Engine.Tracking;

/// <summary>When tracks start and end.</summary>
internal sealed record TrackingOptions : IValidatableObject
{
    [Description("The most tracks that a camera follows at once. Beyond it, the surest detections get the free places.")]
    [Range(1, 10_000)]
    public int MaxTracks { get; set; } = 100;

    [Description("The score that starts a track. Weaker detections only continue one. Unset, it suits the detector.")]
    [Range(0.0, 1.0)]
    public double? StartScore { get; set; }

    [Description("The score that starts a track for single classes, such as { person: 0.35, car: 0.6 }.")]
    public Dictionary<string, double> StartScores { get; set; } = [];

    [Description("A detection with this score confirms its track at once. Unset, it suits the detector.")]
    [Range(0.0, 1.0)]
    public double? SureScore { get; set; }

    [Description("Otherwise a track is confirmed when it has been detected for this long, divided by its score cubed.")]
    [Range(0.0, 3600)]
    public double ConfirmSeconds { get; set; } = 0.1;

    [Description(
        "How long an object that is out of sight keeps its id. Longer bridges more, and mistakes more newcomers for it.")]
    [Range(0.0, 86_400)]
    public double HiddenSeconds { get; set; } = 3;

    [Description("A target that was given as a box ends after being lost for this long. Unset, it is searched for without end.")]
    [Range(0.0, 86_400)]
    public double? TargetLostSeconds { get; set; }

    [Description("How long an object that has come to rest is kept while its tracker finds it and the detector does not.")]
    [Range(0.0, 31_536_000)]
    public double ParkedSeconds { get; set; } = 3600;

    [Description("The longest that the detector rests while nothing moves, behind a gate or with every: auto.")]
    [Range(0.0, 86_400)]
    public double GateRestSeconds { get; set; } = 10;

    [Description("A camera's detector that gives no answer for this long is taken to hang, and is replaced.")]
    [Range(0.1, 3600)]
    public double DetectorTimeoutSeconds { get; set; } = 30;

    [Description("The camera is meant to move, as on a vehicle. Its rules never rest, and it raises no view_lost.")]
    public bool MovingCamera { get; set; }

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) => StartScores
        .Where(score => score.Value is < 0 or > 1)
        .Select(score => new ValidationResult($"the score for \"{score.Key}\" must be from 0 to 1.", [nameof(StartScores)]));
}
