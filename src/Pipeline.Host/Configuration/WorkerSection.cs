using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Pipeline.Abstractions;
using Pipeline.Cluster.Connections;
using Pipeline.Engine.Alerts;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;
using Pipeline.Storage.Policies;
using Pipeline.Web.Access;

namespace Pipeline.Host.Configuration;

/// <summary>The top level of the config file, as users write it.</summary>
internal sealed class WorkerSection : IValidatableObject
{
    [Description("The cameras, by name.")]
    [Required(ErrorMessage = "is missing or has nothing below it. For a worker with no cameras, write \"cameras: {{}}\".")]
    [MaxLength(ConfigLimits.Cameras, ErrorMessage = "there can be at most {1} cameras.")]
    public Dictionary<string, CameraSection>? Cameras { get; set; }

    [Description("Where events are stored. One worker at a time can use it.")]
    [Required]
    [NeedsRestart]
    public string DataDirectory { get; set; } = "data";

    [Description("Folders of plugins, besides the one that is installed with the program.")]
    public string[] Plugins { get; set; } = [];

    [Description("Where to listen, such as http://127.0.0.1:8080. Several addresses are separated by semicolons.")]
    [NeedsRestart]
    public string? Urls { get; set; }

    [Description("Who may use the console, the API and the metrics.")]
    public AccessSettings Access { get; set; } = new();

    [Description("The time zone of schedules and of daily counts, such as Europe/Berlin. By default it is the machine's.")]
    public string? TimeZone { get; set; }

    [Description("What raises an alert event, each under a name of your choice.")]
    [MaxLength(AlertSettings.MaxAlerts, ErrorMessage = "there can be at most {1} alerts.")]
    public Dictionary<string, AlertSettings> Alerts { get; set; } = [];

    [Description("Where events are sent, each under a name of your choice.")]
    public Dictionary<string, Configured<SinkFactory>> Sinks { get; set; } = [];

    [Description("How long events are kept, and where.")]
    public StoreSettings Store { get; set; } = new();

    [Description("Spreads the cameras over several workers that share this config.")]
    [NeedsRestart]
    public ClusterSettings? Cluster { get; set; }

    [Description("The settings of Microsoft.Extensions.Logging, such as logLevel: { default: Debug }.")]
    [NeedsRestart]
    public IConfigurationSection? Logging { get; set; }

    [Description("The settings of the Kestrel web server, such as its TLS certificate.")]
    [NeedsRestart]
    public IConfigurationSection? Kestrel { get; set; }

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) =>
        TimeZone is not null && TimeZones.Find(TimeZone) is null ? [new(TimeZones.Advice(TimeZone), [nameof(TimeZone)])] : [];
}

/// <summary>Marks a key that is read once, at start. A reload that changes it says so, and applies the rest.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class NeedsRestartAttribute : Attribute;
