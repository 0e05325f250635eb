using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Pipeline.Abstractions;
using Sinks.Http;

namespace Sinks.Webhook;

internal sealed class WebhookSinkFactory : SinkFactory<WebhookOptions>
{
    public override string Name => "webhook";

    public override string Description => "Posts each event as JSON to a URL, with an HMAC signature.";

    protected override IEventSink Create(WebhookOptions options, SinkContext context) => new WebhookSink(options);
}

internal sealed class WebhookOptions : IValidatableObject
{
    // Many services put the token in the path.
    [Description("Where to post. A USER:PASSWORD@ in it becomes basic authentication.")]
    [Required]
    [Secret]
    public string Url { get; set; } = "";

    [Description("The key that signs each request with HMAC-SHA256.")]
    [Secret]
    public string? Secret { get; set; }

    [Description("More request headers, such as Authorization.")]
    [Secret]
    public Dictionary<string, string> Headers { get; set; } = [];

    [Description("Adds the JPEG to the JSON as \"snapshot\", in Base64.")]
    public bool Snapshots { get; set; }

    [Description("A PEM file with the authorities to trust instead of the system's.")]
    [ExistingFile]
    public string? CaFile { get; set; }

    [Description("How long to wait for an answer before trying again.")]
    [Range(0.1, 25)]
    public double TimeoutSeconds { get; set; } = 10;

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if (HttpEndpoint.Parse(Url) is null)
        {
            yield return new(HttpEndpoint.UrlRule, [nameof(Url)]);
        }

        using var request = new HttpRequestMessage();
        foreach (var (name, value) in Headers)
        {
            if (value.Any(c => c is < ' ' or > '~') || !request.Headers.TryAddWithoutValidation(name, value))
            {
                yield return new($"\"{name}\" must be a request header with one line of ASCII as its value.", [nameof(Headers)]);
            }
        }
    }
}
