using System.Net;
using Pipeline.Abstractions;

namespace Pipeline.Web.Access;

/// <summary>Where the worker listens, as far as access is concerned.</summary>
/// <param name="Exposed">An address that other machines can reach, or null when there is none.</param>
internal sealed record Listening(string? Exposed)
{
    /// <summary>What <c>serve</c> and <c>check</c> ask of the addresses: those given, and Kestrel's own endpoints.</summary>
    /// <exception cref="InputException">
    /// One is open to other machines with nothing said about access, or lacks its certificate.
    /// </exception>
    public static Listening Check(
        IEnumerable<string> addresses, AccessSettings access, IConfigurationSection? kestrel, string folder)
    {
        bool hasDefaultCertificate = kestrel?.GetSection("Certificates:Default").Exists() == true;
        (string Url, bool HasCertificate)[] endpoints =
        [
            .. (kestrel?.GetSection("Endpoints").GetChildren() ?? []).Select(endpoint =>
                (endpoint["Url"] ?? "", endpoint.GetSection("Certificate").Exists() || endpoint.GetSection("Sni").Exists())),
            .. addresses.Select(url => (url, false)),
        ];

        string? exposed = null;
        foreach (var (url, hasCertificate) in endpoints)
        {
            BindingAddress address = Parse(url);
            exposed ??= address.IsUnixPipe || IsLoopback(address.Host) ? null : url;
            if (address.Scheme.Equals("https", StringComparison.OrdinalIgnoreCase) && !hasCertificate && !hasDefaultCertificate)
            {
                throw new InputException($"{url} needs a certificate. Set path and keyPath under kestrel.certificates.default.");
            }
        }

        RequireCertificateFiles(kestrel, folder);
        var listening = new Listening(exposed);
        return listening.ProblemWith(access) is { } problem ? throw new InputException(problem) : listening;
    }

    /// <summary>As Kestrel sees it: any name but localhost makes it listen on every interface.</summary>
    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || (IPAddress.TryParse(host, out IPAddress? ip) && IPAddress.IsLoopback(ip));

    public string? ProblemWith(AccessSettings access) => Exposed is not null && !access.HasTokens && access.Anonymous is null
        ? $"access: other machines can reach {Exposed}, so it needs a token. Set access.viewerToken or access.operatorToken, " +
            "or write \"access: { anonymous: operator }\" to let anyone on the network in."
        : null;

    private static BindingAddress Parse(string url)
    {
        try
        {
            return BindingAddress.Parse(url);
        }
        catch (Exception e) when (e is FormatException or ArgumentException)
        {
            throw new InputException(
                $"kestrel.endpoints: cannot listen on \"{url}\". Give each a url like http://127.0.0.1:8080.", e);
        }
    }

    private static void RequireCertificateFiles(IConfigurationSection? kestrel, string folder)
    {
        foreach (var (key, path) in kestrel?.AsEnumerable() ?? [])
        {
            if (ConfigurationPath.GetSectionKey(key).ToUpperInvariant() is "PATH" or "KEYPATH"
                && !File.Exists(Path.Combine(folder, path ?? "")))
            {
                throw new InputException($"{key.Replace(':', '.')}: there is no file {Path.Combine(folder, path ?? "")}.");
            }
        }
    }
}
