using Npgsql;

namespace Events.Tests.Stores;

public sealed class PostgresAddressTests
{
    [Theory]
    [InlineData("Host=db.example;Port=5433;Database=site;Username=me;Password=\"p@/#%:;\";SSL Mode=VerifyFull;Timeout=9")]
    [InlineData(" postgres://me:p%40%2F%23%25%3A%3B@db.example:5433/site?sslmode=verify-full&connect_timeout=9\n")]
    [InlineData("POSTGRESQL://db.example:5433/site?user=me&password=p%40%2F%23%25%3A%3B&sslmode=verify-full&connect_timeout=9")]
    public void Both_notations_give_the_same_settings(string text)
    {
        NpgsqlConnectionStringBuilder address = PostgresAddress.Parse(text)!;

        Assert.Equal(
            ("db.example", 5433, "site", "me", "p@/#%:;", SslMode.VerifyFull, 9),
            (address.Host, address.Port, address.Database, address.Username, address.Password, address.SslMode, address.Timeout));
    }

    [Theory]
    [InlineData("postgres://a:1,[::1],c:3/d", "a:1,[::1]:5432,c:3", "prefer-primary")]
    [InlineData("postgres:///d?host=a,b&port=7&target_session_attrs=read-write", "a:7,b:7", "read-write")]
    [InlineData("postgres://[::1]:7/d", "::1", null)]
    [InlineData("postgres://%2Frun%2Fpostgresql/d", "/run/postgresql", null)]
    [InlineData("postgres://a/d?host=b&application_name=x&channel_binding=require&options=-c%20a%3Db", "b", null)]
    public void A_url_names_its_hosts_in_any_of_libpqs_ways(string url, string hosts, string? attributes)
    {
        NpgsqlConnectionStringBuilder address = PostgresAddress.Parse(url)!;

        Assert.Equal((hosts, attributes, "d"), (address.Host, address.TargetSessionAttributes, address.Database));
    }

    [Theory]
    [InlineData("postgres://h/d?sslmode=require", "", SslMode.Require)]
    [InlineData("postgres://h/d?sslmode=require&sslrootcert=ca.pem", "", SslMode.VerifyCA)]
    [InlineData("postgres://h/d?ssl=true&sslrootcert=ca.pem", "", SslMode.VerifyCA)]
    [InlineData("Host=h;SSL Mode=Require;Root Certificate=ca.pem", "", SslMode.VerifyCA)]
    [InlineData("postgres://h/d?sslmode=require", "PGSSLROOTCERT", SslMode.VerifyCA)]
    [InlineData("postgres://h/d?sslmode=require", "HOME", SslMode.VerifyCA)]
    [InlineData("postgres://h/d", "PGSSLMODE", SslMode.VerifyFull)]
    [InlineData("postgres://h/d?sslrootcert=system", "", SslMode.VerifyFull)]
    [InlineData("postgres://h/d?sslrootcert=system&sslmode=require", "", null)]
    public void The_server_is_verified_wherever_libpq_would(string text, string variable, SslMode? expected)
    {
        using var home = new ScratchFolder();
        string root = home.Write(".postgresql/root.crt", "");
        Dictionary<string, string> values =
            new() { ["HOME"] = home.Root, ["PGSSLROOTCERT"] = root, ["PGSSLMODE"] = "verify-full" };

        Assert.Equal(expected, PostgresAddress.Parse(text, name => name == variable ? values[name] : null)?.SslMode);
    }

    [Theory]
    [InlineData("postgres://me:hunter2@a,b,c/site?port=1,2")]
    [InlineData("postgres://me:hunter2@a/site?target_session_attrs=hunter2")]
    [InlineData("postgres://me:12?hunter2@db.example/site")]
    [InlineData("hunter2")]
    [InlineData("Password=hunter2")]
    [InlineData("Host=db.example;Password=a;hunter2=b")]
    [InlineData("host=db.example password=hunter2")]
    [InlineData("Host=db.example;Port=hunter2")]
    [InlineData("postgres://me:12/hunter2@db.example/site")]
    [InlineData("postgres://me:12#hunter2@db.example/site")]
    [InlineData("postgres://me:a@hunter2@db.example/site")]
    public void A_bad_connection_is_refused_without_being_quoted(string text)
    {
        var refusal = Assert.Throws<InputException>(() => new PostgresEventStore(text));

        Assert.DoesNotContain("hunter2", refusal.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void Any_text_is_refused_or_names_a_host()
    {
        string[] starts = ["", "Host=h;", "postgres://", "postgres://h/d?"];
        string[] parts =
            ["Host=h", "Port=", "Timeout=", "sslmode=", "-1", "99999999999", .. ";='\"@:/?&%[h \0".Select(c => $"{c}")];
        var random = new Random(3);

        for (int trial = 0; trial < 3000; trial++)
        {
            string text = starts[trial % starts.Length] + string.Concat(random.GetItems(parts, random.Next(8)));
            Assert.True(PostgresAddress.Parse(text) is null or { Host.Length: > 0 }, text);
        }
    }
}
