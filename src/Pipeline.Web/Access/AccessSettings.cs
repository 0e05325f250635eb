using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Pipeline.Abstractions;

namespace Pipeline.Web.Access;

/// <summary>What a request may do. Each role includes the ones before it.</summary>
internal enum Role
{
    None,
    Viewer,
    Operator,
}

/// <summary>The config's <c>access</c> section. All of it can change in a reload.</summary>
internal sealed class AccessSettings : IValidatableObject
{
    [Description("A token that may watch, read events and scrape metrics. Take it from the environment, as in ${VIEWER_TOKEN}.")]
    [Secret]
    public string? ViewerToken { get; set; }

    [Description("A token that may also start and end tracks, arm alerts, and save edits if editing is on.")]
    [Secret]
    public string? OperatorToken { get; set; }

    [Description("A file of viewer tokens, one to a line. Changes to it apply within a second.")]
    [ExistingFile]
    public string? ViewerTokenFile { get; set; }

    [Description("A file of operator tokens, one to a line. Changes to it apply within a second.")]
    [ExistingFile]
    public string? OperatorTokenFile { get; set; }

    [Description(
        "What a request without a token may do. Unset, that is everything on loopback with no tokens, and otherwise nothing.")]
    public Role? Anonymous { get; set; }

    [Description("Lets operators save zones, lines, masks and a promoted challenger from the console into this file.")]
    public bool Editing { get; set; }

    [Description("The names that the worker is reached by, such as [nvr.example]. Requests for other names are refused.")]
    public string[] Hosts { get; set; } = [];

    [Description("The most consoles, video streams, event streams and exports that are open at once.")]
    [Range(1, 100_000)]
    public int MaxViewers { get; set; } = 256;

    public bool HasTokens => (ViewerToken ?? OperatorToken ?? ViewerTokenFile ?? OperatorTokenFile) is not null;

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        (string Key, string? Problem)[] checks =
        [
            (nameof(ViewerToken), ViewerToken is null ? null : TokenText.ProblemWith(ViewerToken.Trim())),
            (nameof(OperatorToken), OperatorToken is null ? null : TokenText.ProblemWith(OperatorToken.Trim())),
            (nameof(ViewerTokenFile), ViewerTokenFile is null ? null : TokenText.ReadFile(ViewerTokenFile).Problem),
            (nameof(OperatorTokenFile), OperatorTokenFile is null ? null : TokenText.ReadFile(OperatorTokenFile).Problem),
            (nameof(ViewerToken), ViewerToken is not null && ViewerToken.Trim() == OperatorToken?.Trim()
                ? "is the same as operatorToken, so viewers would be operators. Give each its own." : null),
            (nameof(Anonymous), Anonymous == Role.Operator && HasTokens
                ? "operator lets anyone do everything, so the tokens would guard nothing. Remove it or them." : null),
            (nameof(Anonymous), Anonymous == Role.None && !HasTokens
                ? "none with no token would let nobody in. Add viewerToken or operatorToken." : null),
            (nameof(Hosts), Array.Find(Hosts, host => Uri.CheckHostName(host) == UriHostNameType.Unknown) is { } bad
                ? $"\"{bad}\" is not a host name. Write it like nvr.example, with no scheme, port or wildcard." : null),
        ];
        return checks.Where(check => check.Problem is not null).Select(check => new ValidationResult(check.Problem, [check.Key]));
    }
}
