using System.Net;

namespace Pipeline.Web.Access;

/// <summary>Who may do what just now. It follows the config and the token files, and shuts people out when in doubt.</summary>
internal sealed partial class AccessPolicy(
    IAccessSource settings, Listening listening, TimeProvider time, ILogger<AccessPolicy> logger)
{
    private static readonly TimeSpan RereadInterval = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private Reading? _reading;

    public AccessSettings Settings => settings.Access;

    public Keyring Keys => Read().Keys;

    public Role RoleOf(Credentials credentials)
    {
        var (access, keys, _, _) = Read();
        Role anonymous = access.Anonymous ?? (access.HasTokens || listening.Exposed is not null ? Role.None : Role.Operator);
        Role[] offered = [keys.RoleOfToken(credentials.Token), keys.RoleOfSession(credentials.Session, time.GetUtcNow())];
        return offered.Append(anonymous).Max();
    }

    public bool IsLoggedIn(Credentials credentials) => Keys.RoleOfSession(credentials.Session, time.GetUtcNow()) != Role.None;

    /// <summary>
    /// Any web site can point a name of its own at this worker, and then read it through a visitor's browser. An address
    /// cannot be used that way, and such a site would get no further than a login.
    /// </summary>
    public bool AcceptsHost(string host)
    {
        AccessSettings access = Settings;
        if (Listening.IsLoopback(host) || access.Hosts.Contains(host.Trim('[', ']'), StringComparer.OrdinalIgnoreCase))
        {
            return true;
        }

        bool needsToken = access.Anonymous is null or Role.None;
        return listening.Exposed is not null && (IPAddress.TryParse(host, out _) || (needsToken && access.Hosts.Length == 0));
    }

    private Reading Read()
    {
        lock (_gate)
        {
            AccessSettings access = Settings;
            if (_reading?.Settings == access && time.GetElapsedTime(_reading.At) < RereadInterval)
            {
                return _reading;
            }

            var viewers = Tokens(access.ViewerToken, access.ViewerTokenFile);
            var operators = Tokens(access.OperatorToken, access.OperatorTokenFile);
            string? problem = listening.ProblemWith(access) ?? viewers.Problem ?? operators.Problem;
            if (problem is not null && problem != _reading?.Problem)
            {
                LogShutOut(logger, problem);
            }

            var keys = new Keyring(
                [.. viewers.Tokens.Select(t => (t, Role.Viewer)), .. operators.Tokens.Select(t => (t, Role.Operator))]);
            return _reading = new Reading(access, keys, problem, time.GetTimestamp());
        }
    }

    private static (IEnumerable<string> Tokens, string? Problem) Tokens(string? token, string? file)
    {
        var (listed, problem) = file is null ? ([], null) : TokenText.ReadFile(file);
        return (token is null ? listed : listed.Append(token.Trim()), problem);
    }

    [LoggerMessage(LogLevel.Error, "Requests are refused unless they have a token that is still good. {Problem}")]
    private static partial void LogShutOut(ILogger logger, string problem);

    private sealed record Reading(AccessSettings Settings, Keyring Keys, string? Problem, long At);
}
