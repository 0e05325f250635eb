using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Pipeline.Abstractions;
using Sinks.Http;

namespace Sinks.Ntfy;

internal sealed class NtfySinkFactory : LoggingSinkFactory<NtfyOptions>
{
    public override string Name => "ntfy";

    public override string Description => "Sends alerts to a phone through an ntfy server, each with its picture and a link.";

    public override IReadOnlyList<string> DefaultTypes => [EventTypes.Alert];

    protected override IEventSink Create(NtfyOptions options, SinkContext context) =>
        new NtfySink(options, context, Logger, TimeProvider.System);
}

internal sealed class NtfyOptions : IValidatableObject
{
    private const int LongestTopic = 64;

    [Description("The server and the topic, as in https://ntfy.example/TOPIC. On an open server the topic is the password.")]
    [Required]
    [Secret]
    public string Url { get; set; } = "";

    [Description("An access token, such as tk_....")]
    [Secret]
    public string? Token { get; set; }

    [Description("The name to log in with, in place of a token.")]
    public string? Username { get; set; }

    [Description("The password to log in with.")]
    [Secret]
    public string? Password { get; set; }

    [Description("The console's address as the phone reaches it. A tap on a notification opens its event there.")]
    public string? ConsoleUrl { get; set; }

    [Description("How insistent a notification is. Those of low and min make no sound.")]
    public NtfyPriority Priority { get; set; } = NtfyPriority.High;

    [Description("An event that is older than this when it gets through makes no sound.")]
    [Range(1.0, 10_080)]
    public double QuietAfterMinutes { get; set; } = 15;

    [Description("Whether the event's JPEG is uploaded to the server with the notification.")]
    public bool Snapshots { get; set; } = true;

    [Description("A PEM file with the authorities to trust instead of the system's.")]
    [ExistingFile]
    public string? CaFile { get; set; }

    // One delivery can take two requests, and the worker allows it 30 s.
    [Description("How long to wait for an answer before trying again.")]
    [Range(0.1, 12)]
    public double TimeoutSeconds { get; set; } = 10;

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        Uri? url = HttpEndpoint.Parse(Url);
        string?[] logins = [Token, Username, url?.UserInfo];
        (bool Broken, string Key, string Message)[] rules =
        [
            (url is null, nameof(Url), HttpEndpoint.UrlRule),
            (url is not null && !EndsWithTopic(url), nameof(Url),
                $"must end with the topic, as in https://ntfy.example/TOPIC: up to {LongestTopic} of A-Z, a-z, 0-9, - and _."),
            (Token?.Any(c => c is <= ' ' or > '~') == true, nameof(Token), "must be the token alone, with no spaces."),
            (logins.Count(login => !string.IsNullOrEmpty(login)) > 1,
                string.IsNullOrEmpty(Token) ? nameof(Username) : nameof(Token),
                "give only one login: a token, a username and password, or USER:PASSWORD@ in url."),
            (!string.IsNullOrEmpty(Password) && string.IsNullOrEmpty(Username), nameof(Username),
                "is missing, and password needs it."),
            (!string.IsNullOrEmpty(ConsoleUrl) && HttpEndpoint.Parse(ConsoleUrl) is not { UserInfo: "", Query: "", Fragment: "" },
                nameof(ConsoleUrl), "must be an address such as https://cameras.example/, with no login, ? or # in it."),
        ];
        return rules.Where(rule => rule.Broken).Select(rule => new ValidationResult(rule.Message, [rule.Key]));
    }

    private static bool EndsWithTopic(Uri url) =>
        url.Fragment.Length == 0 && url.Segments[^1] is { Length: <= LongestTopic } topic
        && topic.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_');
}

/// <summary>The names and numbers are ntfy's.</summary>
internal enum NtfyPriority
{
    Min = 1,
    Low = 2,
    Default = 3,
    High = 4,
    Max = 5,
}
