using Npgsql;

namespace Pipeline.Storage.Databases;

/// <summary>Reads a connection as Npgsql writes it, or as the URL that psql and hosted databases use.</summary>
internal static class PostgresAddress
{
    /// <summary>It never quotes the text, which may hold a password.</summary>
    public const string Advice =
        "this is not a PostgreSQL connection. Write Host=HOST;Database=NAME;Username=USER;Password=SECRET " +
        "or postgres://USER:SECRET@HOST/NAME, with any of @ / # ? % in a URL's password percent-encoded. " +
        "sslrootcert=system needs sslmode=verify-full.";

    private const int ConnectSeconds = 5;
    private const int MostConnections = 8;
    private const int HostRecheckSeconds = 2;

    /// <param name="environment">Gives a variable's value, if not from this process's own.</param>
    public static NpgsqlConnectionStringBuilder? Parse(string text, Func<string, string?>? environment = null)
    {
        try
        {
            text = text.Trim();
            NpgsqlConnectionStringBuilder address =
                PostgresUrl.Matches(text) ? PostgresUrl.Read(text, environment ?? Environment.GetEnvironmentVariable) : new(text);
            Default(address, "Application Name", "cfltrack");
            Default(address, "Timeout", ConnectSeconds);
            Default(address, "Maximum Pool Size", MostConnections);

            // Trying Kerberos first needs a library that small images lack.
            Default(address, "GSS Encryption Mode", GssEncryptionMode.Disable);

            // Settings separated by spaces, as libpq takes them, would end up in the host's name, and so in messages.
            if (string.IsNullOrWhiteSpace(address.Host) || address.Host.AsSpan().ContainsAny("=@"))
            {
                return null;
            }

            VerifyIfRootIsNamed(address);
            ChooseAmongHosts(address);
            return address;
        }
        catch (Exception e) when (e is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            return null;
        }
    }

    private static void Default(NpgsqlConnectionStringBuilder address, string key, object value)
    {
        if (!address.ShouldSerialize(key))
        {
            address[key] = value;
        }
    }

    // Npgsql ignores the certificate in this mode, where libpq checks the server against it.
    private static void VerifyIfRootIsNamed(NpgsqlConnectionStringBuilder address)
    {
        if (address is { SslMode: SslMode.Require, RootCertificate.Length: > 0 })
        {
            address.SslMode = SslMode.VerifyCA;
        }
    }

    private static void ChooseAmongHosts(NpgsqlConnectionStringBuilder address)
    {
        bool hasSeveral = address.Host!.Contains(',', StringComparison.Ordinal);
        if (hasSeveral)
        {
            // A standby cannot store events.
            Default(address, "Target Session Attributes", "prefer-primary");
        }
        else if (address.TargetSessionAttributes is not (null or "any"))
        {
            // Npgsql checks what kind of server it has reached only when there is a list.
            address.Host = $"{address.Host},{address.Host}";
        }

        Default(address, "Host Recheck Seconds", HostRecheckSeconds);
    }
}
