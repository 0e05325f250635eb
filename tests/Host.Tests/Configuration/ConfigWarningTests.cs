using System.Text.Json;
using Pipeline.Engine.Options;
using Pipeline.Host.Configuration;
using static Host.Tests.Configuration.ConfigFixture;

namespace Host.Tests.Configuration;

public sealed class ConfigWarningTests(ConfigFixture config) : IClassFixture<ConfigFixture>
{
    private const string Area = "points: [[0, 0], [1, 0], [1, 1]]";

    // Reading a config opens no port.
    private const string Cluster = "cameras: {}\ncluster: { redis: '127.0.0.1:9', address: ";

    private static readonly Dictionary<string, string> Variables = new() { ["CAM_PASS"] = "hunter2", ["NODE"] = "north" };

    [Theory]
    [InlineData($"zones: {{ door: {{ {Area}, classes: [person] }} }}", "zones.door.classes: \"person\" is never reported")]
    [InlineData($"masks: {{ tree: {{ {Area}, classes: [car] }} }}", "the camera has no detector")]
    [InlineData(
        "lines: { a: { from: [0, 0], to: [1, 1], classes: [Motion] } }\n    detector: { name: motion, classes: [target] }",
        "lines.a.classes: \"Motion\" is never reported, because detector.classes lets only target through")]
    [InlineData("password: '{CAM_PASS}'", "{CAM_PASS} is taken as it stands. For an environment variable, write ${CAM_PASS}.")]
    [InlineData("password: $CAM_PASS", "write ${CAM_PASS}")]
    [InlineData("password: '{{UNSET_HUNTER2}}'", "write ${NAME}")]
    [InlineData("password: hunter2\u00A0", "column 22 has a no-break space (U+00A0)")]
    [InlineData("username: me\u200B", "zero-width space (U+200B)")]
    public void A_likely_mistake_is_named_with_its_line_and_the_config_still_loads(string line, string expected)
    {
        string warning = Assert.Single(Warnings($"cameras:\n  gate:\n    source: {Url}\n    {line}"));

        Assert.Contains("c.yaml, line 4: ", warning);
        Assert.Contains(expected, warning);
        Assert.DoesNotContain("hunter2", warning, StringComparison.OrdinalIgnoreCase);
    }

    [Theory]
    [InlineData("cameras: { a: { source: 'rtsp://me:{CAM_PASS}@127.0.0.1:9/' } }", "cameras.a.source: {CAM_PASS} is")]
    [InlineData("cameras: { a: { source: 'rtsp://me:{hunter2}@127.0.0.1:9/' } }", "write ${NAME}. For the text itself")]
    [InlineData("cameras: {}\nsinks: { a: { name: webhook, url: 'http://127.0.0.1:9/{key}' } }", "sinks.a.url: {NAME} is")]
    [InlineData(Cluster + "192.0.2.1 }", "anyone who reaches 192.0.2.1:11111 can watch and control")]
    public void A_url_with_braces_and_an_open_cluster_port_are_warned_of(string text, string expected) =>
        Assert.Contains(expected, Assert.Single(Warnings(text)));

    [Theory]
    [InlineData($"cameras: {{ a: {{ source: {Url}, zones: {{ door: {{ {Area}, classes: [Target] }} }} }} }}")]
    [InlineData($"cameras: {{ a: {{ source: {Url}, detector: motion, zones: {{ door: {{ {Area}, classes: [motion] }} }} }} }}")]
    [InlineData("cameras: { a: { source: 'rtsp://me:${CAM_PASS}@127.0.0.1:9/', username: '$${NODE}', password: 'a$bc{d}' } }")]
    [InlineData($"cameras: {{ \"Porte\u00A01\": {{ source: {Url} }} }} # la\u00A0porte")]
    [InlineData(Cluster + "127.0.0.1 }")]
    [InlineData(Cluster + "192.0.2.1, trustedNetwork: true }")]
    [InlineData("cameras: {}\nsinks: { home: { name: mqtt, host: 127.0.0.1, clientId: fixed } }")]
    public void What_is_meant_gets_no_warning(string text) => Assert.Empty(Warnings(text));

    [Fact]
    public void A_no_break_space_in_place_of_any_space_is_named_whether_or_not_the_config_loads()
    {
        const string Text = $"cameras:\n  gate:\n    source: {Url}\n    tracker: {{ name: mosse }} # fast\n";
        foreach (int at in Enumerable.Range(0, Text.IndexOf('#')).Where(i => Text[i] == ' '))
        {
            string text = Text.Remove(at, 1).Insert(at, "\u00A0");
            string? said = null;
            said = Record.Exception(() => said = Warnings(text)[0]) is InputException refusal ? refusal.Message : said;

            Assert.Matches($@"^\S+, line {Text.AsSpan(0, at).Count('\n') + 1}: column \d+ has a no-break space", said);
        }
    }

    [Theory]
    [InlineData("fixed", "fixed-127.0.0.1-11111", 1)]
    [InlineData("'${UNSET:-fixed}'", "fixed-127.0.0.1-11111", 1)]
    [InlineData("'cam-${NODE}'", "cam-north", 0)]
    public void Nodes_never_share_a_client_id_that_the_file_fixes(string written, string used, int warnings)
    {
        WorkerSettings settings = config.Read(
            $"{Cluster}127.0.0.1 }}\nsinks: {{ home: {{ name: mqtt, host: 127.0.0.1, clientId: {written} }} }}",
            environment: Variables);

        object options = settings.Section.Sinks["home"].Options;
        Assert.Equal(used, options.GetType().GetProperty("ClientId")!.GetValue(options));
        Assert.Equal(warnings, settings.Warnings.Count(warning => warning.Contains("sinks.home.clientId: each node")));
    }

    [Fact]
    public void An_open_port_is_shown_until_the_restart_that_closes_it()
    {
        var settings = new CurrentSettings(config.Read(Cluster + "192.0.2.1 }")) { Value = config.Read(Cluster + "127.0.0.1 }") };
        Assert.Contains("until this node restarts", Assert.Single(settings.ConfigWarnings));

        settings.Value = config.Read(Cluster + "192.0.2.1, trustedNetwork: true }");
        Assert.Empty(settings.ConfigWarnings);
    }

    [Theory]
    [InlineData("people", "person")]
    [InlineData("Pedestrians", "person")]
    [InlineData("buses", "bus")]
    [InlineData("bike", "bicycle")]
    [InlineData("van", "truck")]
    [InlineData("motorcycle", "motorbike")]
    public void A_class_is_suggested_for_its_plural_or_synonym(string written, string meant) => Assert.Equal(
        $"Did you mean \"{meant}\"?",
        Spelling.Advice(written, ["apple", "bicycle", "bus", "car", "cat", "kite", "motorbike", "person", "truck"]));

    [Fact]
    public async Task A_warning_shows_in_check_the_log_and_the_status_until_it_is_put_right()
    {
        using var folder = new ScratchFolder();
        const string Text = "cameras: {}\nsinks: { hook: { name: webhook, url: 'http://127.0.0.1:9/{key}' } }\n";
        const string Warning = "line 2: sinks.hook.url: {NAME} is taken as it stands";
        using WorkerProcess worker = await WorkerProcess.Serve(folder, Text);
        async Task<string> ShownAsync() =>
            JsonElement.Parse(await worker.Http.GetStringAsync("/api/v1/status")).GetProperty("configWarnings").ToString();

        Assert.Contains(Warning, ChildProcess.Cfltrack("check", "--config", worker.ConfigPath).EnsureSuccess().Output);
        Assert.Contains(Warning, worker.Log);
        Assert.Contains(Warning, await ShownAsync());

        worker.Rewrite(Text.Replace("{key}", "key"));
        await Eventually.True(async () => await ShownAsync() == "[]");
    }

    private IReadOnlyList<string> Warnings(string text) => config.Read(text, environment: Variables).Warnings;
}
