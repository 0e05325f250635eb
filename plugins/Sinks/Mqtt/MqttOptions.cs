using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Pipeline.Abstractions;

namespace Sinks.Mqtt;

internal sealed class MqttSinkFactory : LoggingSinkFactory<MqttOptions>
{
    public override string Name => "mqtt";

    public override string Description =>
        "Publishes events, snapshots and states to an MQTT broker, with Home Assistant discovery.";

    protected override IEventSink Create(MqttOptions options, SinkContext context) => new MqttSink(options, context, Logger);
}

internal sealed class MqttOptions : IValidatableObject
{
    [Description("The broker's name or address.")]
    [Required]
    public string Host { get; set; } = "";

    [Description("The broker's port: 1883 by default, or 8883 with TLS.")]
    [Range(1, 65535)]
    public int? Port { get; set; }

    [Description("The name to log in with.")]
    public string? Username { get; set; }

    [Description("The password to log in with.")]
    [Secret]
    public string? Password { get; set; }

    [Description("Connects with TLS, and checks the broker's certificate and name.")]
    public bool Tls { get; set; }

    [Description("A PEM file with the authorities to trust instead of the system's.")]
    [ExistingFile]
    public string? CaFile { get; set; }

    [Description("A PEM file with this worker's certificate, for brokers that ask for one.")]
    [ExistingFile]
    public string? CertificateFile { get; set; }

    [Description("A PEM file with that certificate's key, unless it is in the same file.")]
    [ExistingFile]
    public string? KeyFile { get; set; }

    [Description("The first levels of every topic.")]
    public string TopicPrefix { get; set; } = "cfltrack";

    [Description("By default, one that no other worker or sink has.")]
    [UniquePerNode]
    public string? ClientId { get; set; }

    [Description("Use v311 for a broker without MQTT 5. Such a broker cannot report that it discards a message.")]
    public MqttVersion Protocol { get; set; }

    [Description("Whether each event's JPEG is published too.")]
    public bool Snapshots { get; set; } = true;

    [Description("Announces cameras, zones, lines, daily counts and alerts to Home Assistant.")]
    public bool HomeAssistant { get; set; }

    [Description("The discovery prefix that Home Assistant listens to.")]
    public string HomeAssistantPrefix { get; set; } = "homeassistant";

    [Description("Whether alerts can be armed and disarmed through the broker. By default, they can with homeAssistant.")]
    public bool? AlertSwitches { get; set; }

    internal bool HasAlertSwitches => AlertSwitches ?? HomeAssistant;

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        const string TopicRule = "must be a topic such as site/cameras: no + or #, no $ or / at the start, and no / at the end.";
        (bool Broken, string Key, string Message)[] rules =
        [
            (Uri.CheckHostName(Host) == UriHostNameType.Unknown, nameof(Host),
                "must be a name or an address alone. The port, tls, username and password have keys of their own."),
            (!IsPrefix(TopicPrefix), nameof(TopicPrefix), TopicRule),
            (!IsPrefix(HomeAssistantPrefix), nameof(HomeAssistantPrefix), TopicRule),
            (!Tls && (CaFile ?? CertificateFile) is not null, nameof(Tls), "certificates are only used with TLS. Add tls: true."),
            (KeyFile is not null && CertificateFile is null, nameof(CertificateFile), "is missing, and keyFile needs it."),
            (Password is not null && Username is null, nameof(Username), "is missing, and password needs it."),
        ];
        return rules.Where(rule => rule.Broken).Select(rule => new ValidationResult(rule.Message, [rule.Key]));
    }

    private static bool IsPrefix(string topic) =>
        topic is [not ('$' or '/'), ..] and [.., not '/'] && !topic.Any(c => c is '+' or '#' || char.IsControl(c));
}

internal enum MqttVersion
{
    V5,
    V311,
}
