using static Host.Tests.Configuration.ConfigFixture;

namespace Host.Tests.Configuration;

public sealed class ConfigRefusalTests(ConfigFixture config) : IClassFixture<ConfigFixture>
{
    [Theory]
    [InlineData("trakcer: mosse", "cameras.gate.trakcer: unknown key. Did you mean \"tracker\"?")]
    [InlineData("tracker: { name: mose }",
        "cameras.gate.tracker.name: no tracker \"mose\". Did you mean \"mosse\"? Run \"cfltrack plugins\"")]
    [InlineData("tracker: { name: cflb, iteration: 4 }", "tracker.iteration: unknown key. Did you mean \"iterations\"?")]
    [InlineData("tracker: { name: cflb, iterations: 0 }", "tracker.iterations: must be from 1 to")]
    [InlineData("tracker: { name: cflb, iterations: 1.5 }", "expected a whole number, not \"1.5\"")]
    [InlineData("detector: { name: motion, evry: 2 }", "Did you mean \"every\"?")]
    [InlineData("detector: { name: motion, every: often }", "detector.every: expected auto or a whole number, not \"often\"")]
    [InlineData("detector: { name: motion, every: 0 }", "detector.every: must be")]
    [InlineData("tracking: { startScores: { person: 35 } }", "startScores: the score for \"person\" must be from 0 to 1.")]
    [InlineData("tracking: { startScores: 0.4 }", "tracking.startScores: expected keys below it")]
    [InlineData("detector: motion\n    tracking: { startScores: { moton: 0.4 } }", "startScores: the detector \"motion\" has no")]
    [InlineData("tracking: { movingCamera: ptz }", "tracking.movingCamera: expected true or false")]
    [InlineData("detector: { every: 2 }", "detector.name: is missing.")]
    [InlineData("detector: { name: motion, classes: [moton] }", "has no class \"moton\". Did you mean \"motion\"?")]
    [InlineData("detector: { name: onnx, model: absent.onnx }", "detector.model: there is no file")]
    [InlineData("detector: { name: onnx, model: labels.txt }", "cameras.gate.detector: ")]
    [InlineData("fps: 2,5", "expected a number such as 0.5, not \"2,5\"")]
    [InlineData("fps: NaN", "expected a number")]
    [InlineData("loop: sometimes", "expected true or false")]
    [InlineData("transport: pigeon", "one of auto, tcp, udp")]
    [InlineData("password: #hidden", "password: has no value.")]
    [InlineData("password: ${UNSET}", "the environment variable UNSET is not set")]
    [InlineData("targets: { x: 1, y: 1, w: 5, h: 5 }", "targets: expected a list")]
    [InlineData("targets: [{ x: 1, y: 1, w: 0, h: 5 }]", "targets.0.w: must be from 1")]
    [InlineData("targets: [{ x: 1, w: 5, h: 5 }]", "targets.0.y: is missing.")]
    [InlineData("targets: [{ x: 400, y: 1, w: 5, h: 5 }]", "lies outside the 320x240 picture")]
    [InlineData("zones: { door: { points: [[0, 0], [640, 0], [1, 1]] } }", "zones.door.points: ")]
    [InlineData("zones: { door: }", "zones.door: is empty.")]
    [InlineData("Source: other.mp4", "\"Source\" is already set on line 3")]
    [InlineData("\tloop: true", "indented with a tab")]
    [InlineData("loop: [true", "not valid YAML")]
    public void A_mistake_is_named_with_its_file_line_and_cause(string line, string expected)
    {
        string message = config.Refusal($"cameras:\n  gate:\n    source: clip.mp4\n    {line}");
        Assert.Matches(@"c\.yaml, line [45]: ", message);
        Assert.Contains(expected, message);
    }

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData("# nothing\n", "the file is empty")]
    [InlineData("camer", "the file has no keys")]
    [InlineData("cameras:", "cameras: is missing or has nothing below it")]
    [InlineData("cameras:\n  gate:", "cameras.gate: is empty")]
    [InlineData("cameras:\n  gate: { loop: true }", "cameras.gate.source: is missing")]
    [InlineData("cameras: [{ source: clip.mp4 }]", "expected names")]
    [InlineData("cameras:\n  gate: { source: absent.mp4 }", "absent.mp4")]
    [InlineData("cameras:\n  gate: { source: labels.txt }", "cameras.gate.source: ")]
    [InlineData("cameras:\n  '..': { source: clip.mp4 }", "a camera's name cannot")]
    [InlineData("cameras: {}\nplugins: [absent]", "plugins: There is no plugin folder")]
    [InlineData("cameras: {}\n---\ncameras: {}", "a second document")]
    public void A_file_that_cannot_be_meant_is_refused(string text, string expected) =>
        Assert.Contains(expected, config.Refusal(text));

    [Fact]
    public void All_mistakes_are_reported_at_once_in_the_order_of_the_file()
    {
        string[] lines = config.Refusal("cameras:\n  b: { source: x, fps: 0 }\n  a: { source: x, tracker: nope }\nsnks: {}")
            .Split('\n');
        Assert.Collection(
            lines, l => Assert.Contains("line 2", l), l => Assert.Contains("line 3", l), l => Assert.Contains("\"sinks\"", l));
    }

    [Fact]
    public void A_mistake_in_the_environment_says_so() =>
        Assert.StartsWith("In the environment, camras",
            config.Refusal("cameras: {}", environment: new() { ["CFLTRACK_camras__a__fps"] = "1" }));

    [Theory]
    [InlineData("c.yaml", "cameras:\n  a:\n    password: *hunter2")]
    [InlineData("c.yaml", "cameras:\n  a:\n    password: !hunter2")]
    [InlineData("c.yaml", "cameras:\n  a:\n    password: @hunter2")]
    [InlineData("c.yaml", "cameras:\n  a:\n    password: {hunter2}")]
    [InlineData("c.yaml", "cameras:\n  a:\n    pasword: hunter2")]
    [InlineData("c.yaml", "cameras:\n  a: { password:hunter2, source: x }")]
    [InlineData("c.yaml", "cameras:\n  a: rtsp://u:hunter2@127.0.0.1/x")]
    [InlineData("c.yaml", "cameras:\n  a:\n    source: gopher://u:hunter2@127.0.0.1/x")]
    [InlineData("c.yaml", "cameras:\n  a:\n    source: rtsp:/u:hunter2@127.0.0.1/x")]
    [InlineData("c.yaml", "cameras:\n  a:\n    source: u:hunter2@127.0.0.1/x")]
    [InlineData("c.yaml", "cameras: {}\nstore: { postgres: 'Pasword=hunter2' }")]
    [InlineData("c.json", "{ \"cameras\": { \"a\": { \"password\": thunter2 } } }")]
    public void No_refusal_repeats_a_password(string name, string text) =>
        Assert.DoesNotContain("hunter2", config.Refusal(text, name));

    [Fact]
    public void Files_beyond_the_limits_are_refused()
    {
        string bomb = "x-0: &a0 [1, 1, 1, 1, 1, 1, 1, 1]\n"
            + string.Concat(
                Enumerable.Range(1, 12).Select(i => $"x-{i}: &a{i} [{string.Join(", ", Enumerable.Repeat($"*a{i - 1}", 8))}]\n"));
        Assert.Contains("more than 200000 values", config.Refusal(bomb + "cameras: *a12"));
        Assert.Contains("nested more than 16", config.Refusal("cameras: " + new string('[', 100_000)));
        Assert.Contains("nested more than 16", config.Refusal(string.Concat(Enumerable.Repeat("- ", 100_000))));
        Assert.Contains("nested more than 16", config.Refusal(new string('[', 100_000), "c.json"));
        Assert.Contains("at most 4096 cameras", config.Refusal(
            "cameras:\n" + string.Concat(Enumerable.Range(0, 4097).Select(i => $"  c{i}: {{ source: '{Url}' }}\n"))));

        config.Folder.Write("huge.yaml", new string('#', 5 << 20));
        Assert.Contains("at most 4 MB", Assert.Throws<InputException>(config.Loader("huge.yaml").Load).Message);
    }
}
