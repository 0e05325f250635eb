using System.Text.RegularExpressions;

namespace Pipeline.Engine.Video.Sources;

/// <summary>A camera's URL with its credentials, and the knowledge of which parts of it are secret.</summary>
internal sealed partial class NetworkAddress
{
    private const string Mask = "***";

    // FFmpeg's RTSP client cuts longer credentials and URLs short without a word.
    private const int MaxRtspCredentials = 127;
    private const int MaxLength = 4000;

    // What each scheme needs underneath. None has "file", so no playlist or redirect can reach the disk.
    private static readonly Dictionary<string, string> ProtocolsByScheme = new()
    {
        ["rtsp"] = "tcp,udp,rtp,tls",
        ["rtsps"] = "tcp,udp,rtp,tls",
        ["http"] = "http,https,httpproxy,tcp,tls,crypto",
        ["https"] = "http,https,httpproxy,tcp,tls,crypto",
        ["rtmp"] = "rtmp,tcp",
        ["rtmps"] = "rtmps,tcp,tls",
        ["srt"] = "srt",
        ["tcp"] = "tcp",
        ["udp"] = "udp",
    };

    private readonly string[] _secrets;

    private NetworkAddress(string scheme, string credentials, string host, string rest)
    {
        Scheme = scheme;
        Url = $"{scheme}://{credentials}{(credentials.Length > 0 ? "@" : "")}{host}{rest}";
        string query = rest.Contains('?') ? rest[(rest.IndexOf('?') + 1)..] : "";
        string password = credentials[(credentials.IndexOf(':') + 1)..];

        // Masking short values, such as a channel's number, would only garble the message.
        string[] written = [password, query, .. Value().Matches(rest).Select(m => m.Value).Where(value => value.Length > 3)];
        _secrets = [.. written.Concat(written.Select(Uri.UnescapeDataString)).Except([""]).OrderByDescending(s => s.Length)];
    }

    public string Scheme { get; }

    /// <summary>The whole URL, secrets included. It is for FFmpeg alone.</summary>
    public string Url { get; }

    public bool IsRtsp => Scheme is "rtsp" or "rtsps";

    public bool IsHttp => Scheme is "http" or "https";

    /// <summary>The value for FFmpeg's <c>protocol_whitelist</c>.</summary>
    public string Protocols => ProtocolsByScheme[Scheme];

    public static bool IsUrl(string location) =>
        SchemePrefix().IsMatch(location) && !location.StartsWith("file://", StringComparison.OrdinalIgnoreCase);

    /// <summary>Joins the URL with the separate user name and password, which win over those in the URL.</summary>
    /// <exception cref="SourceException">The URL is malformed or of a kind that is not supported.</exception>
    public static NetworkAddress Parse(VideoSource source)
    {
        Match parts = Parts().Match(source.Location.Trim());
        string scheme = parts.Groups["scheme"].Value.ToLowerInvariant();
        string host = parts.Groups["host"].Value, rest = parts.Groups["rest"].Value;
        if (!ProtocolsByScheme.ContainsKey(scheme))
        {
            throw new SourceException(
                source, $"this kind of URL is not supported. Use one of {string.Join(", ", ProtocolsByScheme.Keys)}.");
        }

        if (source.Location.Length > MaxLength || parts.Value.Any(char.IsControl))
        {
            throw new SourceException(source, $"the URL must be one line of at most {MaxLength} characters.");
        }

        // An unencoded "/", "?" or "#" in a password ends the host early, and part of the password would be looked up as a host.
        bool passwordSpills = StrayAt().IsMatch(rest) && parts.Groups["authority"].Value.Contains(':');
        if (passwordSpills || !Host().IsMatch(host) || (host.Length == 0 && scheme != "udp") || !HasValidPort(host))
        {
            throw new SourceException(source, "the URL has no valid host and port. If its password has any of @ / # % ?, "
                + "give it as the separate key \"password\", or write them as %40 %2F %23 %25 %3F.");
        }

        string credentials = Credentials(source, isRtmp: scheme is "rtmp" or "rtmps");
        if (scheme is "rtsp" or "rtsps" && credentials.Length > MaxRtspCredentials)
        {
            throw new SourceException(source, $"the user name and password are too long for FFmpeg: at most {MaxRtspCredentials} "
                + "characters together, where each sign counts as three.");
        }

        return new NetworkAddress(scheme, credentials, host, rest.Replace(" ", "%20", StringComparison.Ordinal));
    }

    /// <summary>The user name and password in a URL, decoded. They are empty where it has none.</summary>
    public static (string User, string Password) CredentialsIn(string location)
    {
        string[] written = Parts().Match(location.Trim()).Groups["credentials"].Value.Split(':', 2);
        return (Uri.UnescapeDataString(written[0]), Uri.UnescapeDataString(written.ElementAtOrDefault(1) ?? ""));
    }

    /// <summary>Masks credentials, the query and <c>key=value</c> parts of the path, however malformed the URL is.</summary>
    public static string WithoutSecrets(string location)
    {
        int start = location.IndexOf("://", StringComparison.Ordinal) + 3;
        if (start < 3)
        {
            return MistypedUrl().Replace(location, Mask + "@");
        }

        string rest = location[start..];
        int at = rest.LastIndexOf('@'), question = rest.IndexOf('?'), equals = rest.IndexOf('=');
        int secretFrom = (int)Math.Min((uint)question, (uint)equals);
        if (secretFrom >= 0 && secretFrom < at)
        {
            // The "@" may end a password or stand inside a token, so neither side of it is safe to show.
            return location[..start] + Mask;
        }

        string shown = secretFrom < 0 ? rest[(at + 1)..] : rest[(at + 1)..(secretFrom + 1)] + Mask;
        return location[..start] + (at >= 0 ? Mask + "@" : "") + shown;
    }

    /// <summary>
    /// Removes secrets from one of FFmpeg's messages, which may quote this URL, a part of it, or one it led to.
    /// </summary>
    public string Scrub(string message)
    {
        message = message.Replace(Url, WithoutSecrets(Url), StringComparison.Ordinal);
        message = AnyUrl().Replace(message, url => WithoutSecrets(url.Value));
        return _secrets.Aggregate(message, (text, secret) => text.Replace(secret, Mask, StringComparison.Ordinal));
    }

    public override string ToString() => WithoutSecrets(Url);

    private static string Credentials(VideoSource source, bool isRtmp)
    {
        var (user, password) = source.Credentials;
        return user.Length + password.Length == 0 ? ""
            : isRtmp ? $"{ForRtmp(user).Replace(":", "%3A", StringComparison.Ordinal)}:{ForRtmp(password)}"
            : $"{Uri.EscapeDataString(user)}:{Uri.EscapeDataString(password)}";
    }

    // FFmpeg's RTMP client decodes nothing. What would end the URL's host or line is encoded all the same, and will be refused.
    private static string ForRtmp(string text) =>
        string.Concat(text.Select(c => c is '/' or '?' or '#' || char.IsControl(c) ? Uri.EscapeDataString($"{c}") : $"{c}"));

    private static bool HasValidPort(string host) =>
        Host().Match(host).Groups["port"] is not { Success: true } port
            || (ushort.TryParse(port.ValueSpan, out ushort number) && number > 0);

    [GeneratedRegex(@"^\s*[A-Za-z][A-Za-z0-9+.\-]*://")]
    private static partial Regex SchemePrefix();

    [GeneratedRegex(
        @"^(?<scheme>[^:]*)://(?<authority>((?<credentials>[^/?#]*)@)?(?<host>[^/?#]*))(?<rest>.*)$", RegexOptions.Singleline)]
    private static partial Regex Parts();

    [GeneratedRegex(@"^([\w.\-]*|\[[\w:.%]+\])(:(?<port>[0-9]+))?$")]
    private static partial Regex Host();

    [GeneratedRegex("^[^=]*@")]
    private static partial Regex StrayAt();

    [GeneratedRegex("(?<==)[^&;]+")]
    private static partial Regex Value();

    [GeneratedRegex(@"[A-Za-z][A-Za-z0-9]{0,15}://\S+")]
    private static partial Regex AnyUrl();

    // "rtsp:/user:password@host" or "user:password@host" is taken for a file, perhaps with a folder put in front of it.
    [GeneratedRegex(@"(?<=:)(?!\\).+@", RegexOptions.Singleline)]
    private static partial Regex MistypedUrl();
}
