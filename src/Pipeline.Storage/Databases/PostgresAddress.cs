using Npgsql;

namespace Pipeline.Storage.Databases;

/// <summary>Reads a connection as Npgsql writes it, or as the URL that psql and hosted databases use.</summary>
internal static class PostgresAddress
{
    /// <summary>It never quotes the text, which may hold a password.</summary>
    public const string Advice =
        "this is not a PostgreSQL connection. Write Host=HOST;Database=NAME;Username=USER;Password=SECRET " +
        "or postgres://USER:SECRET@HOST/NAME, with any of @ / # ? % in a URL's password percent-encoded.";

    private const int ConnectSeconds = 5;
    private const int MostConnections = 8;

    public static NpgsqlConnectionStringBuilder? Parse(string text)
    {
        try
        {
            text = text.Trim();
            bool isUrl = text.StartsWith("postgres://", StringComparison.OrdinalIgnoreCase)
                || text.StartsWith("postgresql://", StringComparison.OrdinalIgnoreCase);
            NpgsqlConnectionStringBuilder address = isUrl ? FromUrl(new Uri(text)) : new(text);
            Default(address, "Application Name", "cfltrack");
            Default(address, "Timeout", ConnectSeconds);
            Default(address, "Maximum Pool Size", MostConnections);

            // Trying Kerberos first needs a library that small images lack.
            Default(address, "GSS Encryption Mode", GssEncryptionMode.Disable);

            // Settings separated by spaces, as libpq takes them, would end up in the host's name, and so in messages.
            return string.IsNullOrWhiteSpace(address.Host) || address.Host.AsSpan().ContainsAny("=@") ? null : address;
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

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        if (url.Fragment.Length > 0 || url.AbsolutePath.Contains('@', StringComparison.Ordinal))
        {
            throw new FormatException("Part of a password would be taken for the host.");
        }

        string[] login = url.UserInfo.Split(':', 2);
        var address = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Database = Decode(url.AbsolutePath.Trim('/')),
            Username = Decode(login[0]),
            Password = Decode(login.ElementAtOrDefault(1)),
        };
        foreach (string[] pair in url.Query.Split(['?', '&'], StringSplitOptions.RemoveEmptyEntries).Select(p => p.Split('=', 2)))
        {
            string? value = Decode(pair.ElementAtOrDefault(1));
            (string key, value) = pair[0] switch
            {
                "sslmode" => ("SSL Mode", value?.Replace("-", "", StringComparison.Ordinal)),
                "sslrootcert" => ("Root Certificate", value),
                "sslcert" => ("SSL Certificate", value),
                "sslkey" => ("SSL Key", value),
                "connect_timeout" => ("Timeout", value),
                "user" => ("Username", value),
                _ => (pair[0].Replace('_', ' '), value),
            };
            address[key] = value;
        }

        return address;
    }

    private static string? Decode(string? part) => string.IsNullOrEmpty(part) ? null : Uri.UnescapeDataString(part);
}
