using System.Text;
using Pipeline.Engine.Options;
using Pipeline.Host.Configuration;
using static Host.Tests.Configuration.ConfigFixture;

namespace Host.Tests.Configuration;

public sealed class ConfigReadingTests(ConfigFixture config) : IClassFixture<ConfigFixture>
{
    private const string Plain = $$"""
        cameras:
          tür:
            source: {{Url}}
            fps: 2.5
            loop: true
            tracker: { name: cflb, iterations: 8 }
            zones:
              door: { points: [[0.1, 0.5], [0.4, 0.5], [0.4, 1]], classes: [a, b] }
        """;

    public static TheoryData<string, string> SameConfigs => new()
    {
        { "c.yaml", Plain.Replace("\n", "\r\n") },
        { "c.yaml", "---\n# A title\n\n" + Plain + "  \n\n...\n" },
        { "c.yaml", Plain.Replace("source", "SOURCE").Replace("cflb", "CFLB").Replace("true", "Yes") },
        { "c.yaml", Plain.Replace("[a, b]", "\"a, b\"") },
        { "c.yaml", "x-base: &base { fps: 9, loop: true }\n" + Plain.Replace("loop: true", "<<: *base") },
        {
            "c.json", $$"""
            { // Comments, tabs and trailing commas, as in appsettings.json.
            	"$schema": "cfltrack.schema.json",
            	"Cameras": { "tür": { "source": "{{Url}}", "fps": 2.5, "loop": true, "tracker": { "name": "cflb", "iterations": 8 },
            		"zones": { "door": { "points": [[0.1, 0.5], [0.4, 0.5], [0.4, 1]], "classes": ["a", "b"], } } } }
            }
            """
        },
    };

    [Theory]
    [InlineData("", null)]
    [InlineData(", every: Auto", null)]
    [InlineData(", every: 4", 4)]
    public void A_camera_takes_its_cadence_its_start_scores_and_whether_it_moves(string every, int? frames)
    {
        var scene = config.Read($$"""
            cameras:
              gate:
                source: {{Url}}
                detector: { name: motion{{every}} }
                tracking: { startScores: { motion: 0.35 }, movingCamera: true }
            """).Cameras["gate"].Settings.Scene;

        Assert.Equal(new Cadence(frames), scene.Detection!.Every);
        Assert.Equal(new("motion", 0.35), Assert.Single(scene.Tracking.StartScores));
        Assert.True(scene.Tracking.MovingCamera);
    }

    [Theory]
    [MemberData(nameof(SameConfigs))]
    public void Other_ways_to_write_a_config_mean_the_same(string name, string text) =>
        Assert.Equal(config.Read(Plain).Cameras["tür"].Fingerprint, config.Read(text, name).Cameras["tür"].Fingerprint);

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void A_byte_order_mark_changes_nothing(string encodingName)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        WorkerSettings read = config.Loader().Parse([.. encoding.GetPreamble(), .. encoding.GetBytes(Plain)], null);
        Assert.Equal(config.Read(Plain).Cameras["tür"].Fingerprint, read.Cameras["tür"].Fingerprint);
    }

    [Fact]
    public void The_examples_that_ship_are_valid()
    {
        string[] examples = Directory.GetFiles(Path.Combine(Checkout.Root, "config"), "*.yaml");
        Assert.NotEmpty(examples);
        Assert.All(examples, path =>
            config.Read(File.ReadAllText(path), environment: new() { ["GATE_PASSWORD"] = "x", ["MQTT_PASSWORD"] = "x" }));
    }

    [Fact]
    public void Paths_are_relative_to_the_file_and_labels_give_the_first_target()
    {
        WorkerSettings settings = config.Read(
            "dataDirectory: ./kept\ncameras: { a: { source: clip.mp4, groundTruth: labels.txt } }");

        Assert.Equal(config.Folder["kept"], settings.DataDirectory);
        Assert.Equal(config.Folder["clip.mp4"], settings.Cameras["a"].Settings.Source.Location);
        Assert.Equal([SwayingTarget.BoxAt(0)], settings.Cameras["a"].Settings.Targets);
        Assert.Equal("cflb-hog", settings.Cameras["a"].Settings.Scene.Tracker.Name);
    }

    [Theory]
    [InlineData("${SECRET}", "a: #b\n- ${c}")]
    [InlineData("x${UNSET:-y}z", "xyz")]
    [InlineData("$${SECRET}", "${SECRET}")]
    [InlineData("pa$$word", "pa$$word")]
    [InlineData("007", "007")]
    public void A_value_is_taken_as_written_and_a_variable_is_only_ever_a_value(string written, string expected)
    {
        WorkerSettings settings = config.Read(
            $"cameras:\n  a:\n    source: {Url}\n    username: u\n    password: {written}",
            environment: new() { ["SECRET"] = "a: #b\n- ${c}" });
        Assert.Equal(expected, settings.Section.Cameras!["a"].Password);
    }

    [Theory]
    [InlineData("CFLTRACK_cameras__a__tracker__name")]
    [InlineData("CFLTRACK_CAMERAS__A__TRACKER__NAME")]
    [InlineData("Cameras__a__Tracker__Name")]
    public void The_environment_overrides_the_file_and_unrelated_variables_are_ignored(string variable)
    {
        WorkerSettings settings = config.Read(
            $"cameras: {{ a: {{ source: '{Url}', tracker: cflb }} }}",
            environment: new()
            {
                [variable] = "mosse",
                ["CFLTRACK_DATA"] = "x",
                ["CFLTRACK_SERVICE_PORT"] = "80",
                ["URLS"] = "x",
                ["A__B"] = "x",
            });

        Assert.Equal("mosse", settings.Cameras["a"].Settings.Scene.Tracker.Name);
        Assert.Null(settings.Section.Urls);
    }

    [Fact]
    public void A_reload_keeps_the_settings_object_of_every_camera_that_did_not_change()
    {
        static string Text(double corner) => $$"""
            cameras:
              same: { source: "{{Url}}", zones: { z: { points: [[0, 0], [1, 0], [1, 1]] } } }
              moved: { source: "{{Url}}", zones: { z: { points: [[0, 0], [1, 0], [1, {{OptionText.Format(corner)}}]] } } }
            """;
        WorkerSettings before = config.Read(Text(1)), after = config.Read("# edited\n" + Text(0.9), previous: before);

        Assert.Same(before.Cameras["same"], after.Cameras["same"]);
        Assert.NotSame(before.Cameras["moved"], after.Cameras["moved"]);
    }

    [Fact]
    public void A_thousand_cameras_with_shared_defaults_are_read()
    {
        string cameras = string.Concat(Enumerable.Range(0, 1000).Select(i => $"  c{i}: {{ <<: *base, source: '{Url}{i}' }}\n"));
        WorkerSettings settings = config.Read(
            $"x-base: &base {{ detector: motion, lines: {{ l: {{ from: [0, 0], to: [1, 1] }} }} }}\ncameras:\n{cameras}");
        Assert.Equal(1000, settings.Cameras.Values.Count(camera => camera.Settings.Rules.Lines.ContainsKey("l")));
    }

    [Theory]
    [InlineData("c.yaml")]
    [InlineData("c.json")]
    public void Any_damage_gives_settings_or_a_message_and_nothing_else(string name)
    {
        string[] samples = [.. SameConfigs.Where(row => row.Data.Item1 == name).Select(row => row.Data.Item2)];
        string[] splinters = [.. ":-[]{},#&*!|>'\"%@`?\\\t\n \0\u0085".Select(c => c.ToString()), "<<", "${", "---", "1e999",
            "null", "\\ud800", "name", "-1"];
        int cases = int.TryParse(Environment.GetEnvironmentVariable("CFLTRACK_FUZZ_CASES"), out int asked) ? asked : 400;
        var random = new Random(7);
        int refused = 0;
        for (int i = 0; i < cases; i++)
        {
            var text = new StringBuilder(samples[random.Next(samples.Length)]);
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int at = random.Next(text.Length);
                text.Remove(at, Math.Min(random.Next(6), text.Length - at)).Insert(at, splinters[random.Next(splinters.Length)]);
            }

            Exception? outcome = Record.Exception(() => config.Read(text.ToString(), name));
            Assert.True(outcome is null or InputException, $"{text}\n{outcome}");
            refused += outcome is null ? 0 : 1;
        }

        Assert.InRange(refused, cases / 2, cases - 1);
    }
}
