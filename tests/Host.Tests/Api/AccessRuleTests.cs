using System.Text;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Pipeline.Host.Configuration;
using Pipeline.Host.Worker;
using Pipeline.Web.Access;

namespace Host.Tests.Api;

/// <summary>The rules themselves, with nothing listening.</summary>
public sealed class AccessRuleTests : IDisposable
{
    private const string Token = "0123456789abcdef-one";
    private const string Other = "0123456789abcdef-two";
    private const string Everywhere = "http://0.0.0.0:8080";

    private readonly ScratchFolder _folder = new();
    private readonly FakeTimeProvider _time = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Everywhere)]
    [InlineData("http://[::]:8080")]
    [InlineData("http://*:8080")]
    [InlineData("http://+:8080")]
    [InlineData("http://192.0.2.7:8080")]
    [InlineData("http://loopback:8080")]
    [InlineData("http://127.0.0.1.example:8080")]
    public void Listening_for_other_machines_needs_a_token_or_the_explicit_setting(string url)
    {
        string endpoint = $"kestrel: {{ endpoints: {{ web: {{ url: \"{url}\" }} }} }}";

        Assert.Contains(
            url, Assert.Throws<InputException>(() => Load("").CheckListening([ListenAddresses.Default, url])).Message);
        Assert.Contains(
            url, Assert.Throws<InputException>(() => Load(endpoint).CheckListening([ListenAddresses.Default])).Message);
        Assert.Equal(url, Load($"access: {{ viewerToken: {Token} }}").CheckListening([url]).Exposed);
        Assert.Equal(url, Load($"{endpoint}\naccess: {{ anonymous: operator }}").CheckListening([]).Exposed);
    }

    [Fact]
    public void Loopback_needs_nothing() =>
        Assert.Null(Load("").CheckListening(
            ["http://LocalHost:80", "http://127.0.0.2:80", "http://[::1]:80", "http://unix:/run/c.sock"]).Exposed);

    [Theory]
    [InlineData("access: { viewerToken: short }", "16 to 512")]
    [InlineData("access: { operatorToken: \"\" }", "16 to 512")]
    [InlineData($"access: {{ operatorToken: \"{Token} x\" }}", "no space")]
    [InlineData($"access: {{ operatorToken: {Token}, viewerToken: {Token} }}", "its own")]
    [InlineData($"access: {{ operatorToken: {Token}, anonymous: operator }}", "guard nothing")]
    [InlineData("access: { anonymous: none }", "nobody")]
    [InlineData("access: { viewerTokenFile: missing.txt }", "no file")]
    [InlineData("access: { viewerTokenFile: tokens.txt }", "line 2")]
    [InlineData("access: { hosts: [\"https://nvr.example\"] }", "no scheme")]
    [InlineData("kestrel: { endpoints: { web: { url: nowhere } } }", "cannot listen")]
    [InlineData("kestrel: { endpoints: { web: { url: \"https://localhost:8443\" } } }", "needs a certificate")]
    [InlineData("kestrel: { certificates: { default: { path: missing.pem } } }", "no file")]
    public void A_mistake_is_named_without_repeating_a_token(string section, string cause)
    {
        _folder.Write("tokens.txt", $"{Other}\nviewer = {Token}\n");

        string message = Assert.Throws<InputException>(() => Load(section).CheckListening([])).Message;

        Assert.Contains(cause, message);
        Assert.DoesNotContain("0123456789", message);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void A_token_file_may_come_from_any_editor(string encoding)
    {
        File.WriteAllText(_folder["tokens.txt"], $"# desk\r\n\r\n\t{Token} \r\n{Other}", Encoding.GetEncoding(encoding));

        Assert.Equal([Token, Other], TokenText.ReadFile(_folder["tokens.txt"]).Tokens);
    }

    [Theory]
    [InlineData(Other)]
    [InlineData("")]
    [InlineData(null)]
    public void A_token_that_leaves_its_file_ends_its_logins_and_opens_nothing(string? content)
    {
        string file = _folder.Write("tokens.txt", Token);
        AccessPolicy policy = Policy(new(Load("access: { operatorTokenFile: tokens.txt }")), ListenAddresses.Default);
        Credentials[] holders = [new(Token, null), new(null, Keyring.SignSession(Token, _time.GetUtcNow().AddDays(1)))];
        Assert.All(holders, holder => Assert.Equal(Role.Operator, policy.RoleOf(holder)));

        File.Delete(file);
        if (content is not null)
        {
            File.WriteAllText(file, content);
        }

        _time.Advance(TimeSpan.FromSeconds(1));
        Assert.All([.. holders, new(null, null), new("", "")], (Credentials holder) =>
            Assert.Equal(Role.None, policy.RoleOf(holder)));
        Assert.Equal(content == Other ? Role.Operator : Role.None, policy.RoleOf(new(Other, null)));
    }

    [Fact]
    public void A_reload_that_drops_the_tokens_does_not_open_an_exposed_worker()
    {
        var settings = new CurrentSettings(Load($"access: {{ operatorToken: {Token}, anonymous: viewer }}"));
        AccessPolicy policy = Policy(settings, Everywhere);
        Assert.Equal(Role.Viewer, policy.RoleOf(new(null, null)));

        settings.Value = Load("");

        Assert.Equal(Role.None, policy.RoleOf(new(null, null)));
    }

    [Fact]
    public void A_login_ends_on_time_and_cannot_be_altered()
    {
        var keys = new Keyring([(Token, Role.Viewer), (Other, Role.Operator)]);
        DateTimeOffset now = _time.GetUtcNow();
        string session = Keyring.SignSession(Token, now.AddDays(1));

        Assert.Equal(Role.Viewer, keys.RoleOfSession(session, now));
        Assert.Equal(Role.None, keys.RoleOfSession(session, now.AddDays(1)));
        for (int i = 0; i < session.Length; i++)
        {
            string[] altered =
                [session[..i], session.Insert(i, "0"), session.Remove(i, 1).Insert(i, session[i] == '9' ? "8" : "9")];
            Assert.All(altered, forged => Assert.Equal(Role.None, keys.RoleOfSession(forged, now)));
        }
    }

    [Theory]
    [InlineData($"viewerToken: {Token}", "any.example", true)]
    [InlineData($"viewerToken: {Token}, hosts: [nvr.example]", "any.example", false)]
    [InlineData($"viewerToken: {Token}, hosts: [nvr.example]", "192.0.2.7", true)]
    [InlineData("anonymous: viewer", "any.example", false)]
    [InlineData("anonymous: operator", "[2001:db8::1]", true)]
    [InlineData("anonymous: operator, hosts: [nvr.example]", "nvr.example", true)]
    public void An_exposed_worker_answers_to_unlisted_names_only_behind_a_token(string access, string host, bool isAccepted) =>
        Assert.Equal(isAccepted, Policy(new(Load($"access: {{ {access} }}")), Everywhere).AcceptsHost(host));

    private WorkerSettings Load(string section)
    {
        string path = _folder.Write("cfltrack.yaml", $"cameras: {{}}\n{section}\n");
        return new ConfigLoader(path) { BuiltInPlugins = Checkout.Plugins }.Load();
    }

    private AccessPolicy Policy(CurrentSettings settings, string url) =>
        new(settings, settings.Value.CheckListening([url]), _time, NullLogger<AccessPolicy>.Instance);
}
