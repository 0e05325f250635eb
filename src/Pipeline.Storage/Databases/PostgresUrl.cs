using System.Globalization;
using System.Text.RegularExpressions;
using Npgsql;

namespace Pipeline.Storage.Databases;

/// <summary>Reads a connection URL by libpq's rules. System.Uri cannot, as it takes neither several hosts nor none.</summary>
internal static partial class PostgresUrl
{
    public static bool Matches(string text) =>
        text.StartsWith("postgres://", StringComparison.OrdinalIgnoreCase)
        || text.StartsWith("postgresql://", StringComparison.OrdinalIgnoreCase);

    /// <exception cref="FormatException">The URL is malformed.</exception>
    /// <exception cref="ArgumentException">Npgsql does not know a parameter, or its value.</exception>
    public static NpgsqlConnectionStringBuilder Read(string url, Func<string, string?> environment)
    {
        Dictionary<string, string> parameters = Split(url);
        var address = new NpgsqlConnectionStringBuilder();
        SetHosts(address, Take(parameters, "host") ?? "", Take(parameters, "port") ?? "");
        SetVerification(address, Take(parameters, "sslmode"), Take(parameters, "sslrootcert"), environment);
        foreach (var (name, value) in parameters)
        {
            (string key, string setting) = name switch
            {
                "dbname" => ("Database", value),
                "user" => ("Username", value),
                "sslcert" => ("SSL Certificate", value),
                "sslkey" => ("SSL Key", value),
                "sslpassword" => ("SSL Password", value),
                "gssencmode" => ("GSS Encryption Mode", value),
                "connect_timeout" => ("Timeout", value),
                "target_session_attrs" => ("Target Session Attributes", value),
                "load_balance_hosts" => ("Load Balance Hosts", value == "random" ? "true" : value == "disable" ? "false" : value),
                "keepalives" => ("Tcp Keepalive", value == "0" ? "false" : "true"),
                "keepalives_idle" => ("Tcp Keepalive Time", value),
                "keepalives_interval" => ("Tcp Keepalive Interval", value),
                _ => (name.Replace('_', ' '), value),
            };
            address[key] = setting;
        }

        return address;
    }

    /// <summary>The parts as libpq names them. A parameter overrides the part before the question mark.</summary>
    private static Dictionary<string, string> Split(string url)
    {
        Match match = Parts().Match(url);
        GroupCollection parts = match.Success ? match.Groups : throw new FormatException();
        Dictionary<string, string> parameters = new()
        {
            ["user"] = parts["user"].Value,
            ["password"] = parts["password"].Value,
            ["host"] = string.Join(',', parts["host"].Captures.Select(host => host.Value.Trim('[', ']'))),
            ["port"] = string.Join(',', parts["port"].Captures.Select(port => port.Value.TrimStart(':'))),
            ["dbname"] = parts["database"].Value.Trim('/'),
        };
        foreach (string parameter in parts["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            // The first is how JDBC writes it.
            string[] pair = (parameter == "ssl=true" ? "sslmode=require" : parameter).Split('=', 2);
            parameters[Uri.UnescapeDataString(pair[0])] = pair.ElementAtOrDefault(1) ?? throw new FormatException();
        }

        return parameters.Where(part => part.Value.Length > 0)
            .ToDictionary(part => part.Key, part => Uri.UnescapeDataString(part.Value));
    }

    private static string? Take(Dictionary<string, string> parameters, string name) =>
        parameters.Remove(name, out string? value) ? value : null;

    // There is one port for each host, or one for all.
    private static void SetHosts(NpgsqlConnectionStringBuilder address, string hostList, string portList)
    {
        string[] hosts = hostList.Split(',');
        int[] ports =
        [
            .. portList.Split(',').Select(port =>
                port.Length == 0 ? NpgsqlConnection.DefaultPort : ushort.Parse(port, CultureInfo.InvariantCulture)),
        ];
        if (hosts.Contains("") || ports.Contains(0) || (ports.Length > 1 && ports.Length != hosts.Length))
        {
            throw new FormatException();
        }

        address.Port = ports[0];
        address.Host = hosts.Length == 1 ? hosts[0] : string.Join(',', hosts.Select((host, i) =>
            $"{(host.Contains(':', StringComparison.Ordinal) ? $"[{host}]" : host)}:{ports[i % ports.Length]}"));
    }

    private static void SetVerification(
        NpgsqlConnectionStringBuilder address, string? mode, string? root, Func<string, string?> environment)
    {
        mode ??= Variable("PGSSLMODE");
        root ??= Variable("PGSSLROOTCERT") ?? DefaultRoot();

        // Anyone can get a certificate from a public authority, so the name must be checked too.
        bool trustsSystem = root == "system";
        address["SSL Mode"] = (mode ?? (trustsSystem ? "verify-full" : "prefer")).Replace("-", "", StringComparison.Ordinal);
        address.RootCertificate = trustsSystem ? null : root;
        if (trustsSystem && address.SslMode != SslMode.VerifyFull)
        {
            throw new FormatException();
        }

        string? Variable(string name) => environment(name) is { Length: > 0 } value ? value : null;

        string? DefaultRoot() =>
            Variable(OperatingSystem.IsWindows() ? "APPDATA" : "HOME") is { } home
            && Path.Combine(home, OperatingSystem.IsWindows() ? "postgresql" : ".postgresql", "root.crt") is var path
            && File.Exists(path) ? path : null;
    }

    // An @ in the host or the database's name, or a # anywhere, is part of a password that was not encoded.
    [GeneratedRegex(
        """
        ^\w+://
        ((?<user>[^:@/?\#]*)(:(?<password>[^@/?\#]*))?@)?
        (?<host>\[[0-9A-Za-z:.%]+\]|[^\[\]:,@/?\#\s]*)(?<port>(:[0-9]*)?)
        (,(?<host>\[[0-9A-Za-z:.%]+\]|[^\[\]:,@/?\#\s]*)(?<port>(:[0-9]*)?))*
        (/(?<database>[^@?\#]*))?
        (\?(?<query>[^\#]*))?$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Parts();
}
