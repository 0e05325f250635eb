namespace Events.Tests.Stores;

/// <summary>Each URL is also given to psql, so that libpq itself says what is right.</summary>
[Collection<SharedPostgres>]
public sealed class PostgresUrlTests(SharedPostgres.Fixture postgres)
{
    private static readonly string Login = $"postgres://{PostgresServer.User}:{Uri.EscapeDataString(PostgresServer.Password)}@";

    [Fact]
    public async Task A_server_is_verified_and_chosen_as_psql_does_it()
    {
        using var folder = new ScratchFolder();
        using var nobody = new ClosedPort();
        var genuine = TestCertificate.Create(folder, "genuine");
        var other = TestCertificate.Create(folder, "other");
        using var second = new PostgresServer();
        second.UseTls(genuine);
        await second.StartAsync();
        string secure = $"127.0.0.1:{second.Port}/postgres";

        await CompareAsync($"{secure}?sslmode=require&sslrootcert={genuine.File}", refusal: null);
        await CompareAsync($"{secure}?sslmode=require&sslrootcert={other.File}", "certificate");
        await CompareAsync($"{nobody},{secure}?sslmode=require&sslrootcert={other.File}", "certificate");
        await CompareAsync($"{secure}?sslmode=verify-ca&sslrootcert={folder["absent.pem"]}", "absent.pem");
        await CompareAsync($"{secure}?target_session_attrs=read-write", refusal: null);

        second.Stop();
        second.Demote();
        await second.StartAsync();
        string primary = $"127.0.0.1:{postgres.Server.Port}/postgres";
        await CompareAsync($"{secure}?target_session_attrs=read-write", "suitable host");
        await CompareAsync($"{nobody},127.0.0.1:{second.Port},{primary}?target_session_attrs=primary", refusal: null);
    }

    private static async Task CompareAsync(string rest, string? refusal)
    {
        ProcessResult psql = ChildProcess.Run("psql", "-X", Login + rest, "-c", "CREATE TEMPORARY TABLE written ()");
        await using var store = new PostgresEventStore(Login + rest);

        Exception? failure = await Record.ExceptionAsync(() => store.AppendAsync(Numbered.Rows(1, 1), CancellationToken.None));

        Assert.True(psql.ExitCode == 0 == (refusal is null), $"{rest}: {psql.Errors}");
        Assert.True(
            refusal is null ? failure is null : failure is StoreUnavailableException && failure.Message.Contains(refusal),
            $"{rest}: {failure}");
    }
}
