using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Pipeline.Engine.Rules;
using Pipeline.Host.Configuration;
using Pipeline.Web.Editing;
using static Host.Tests.Editing.StyledText;
using Map = System.Collections.Generic.OrderedDictionary<string, object>;

namespace Host.Tests.Editing;

/// <summary>Random edits of configs in random styles, encodings and ways of sharing.</summary>
public sealed class EditPropertyTests
{
    private static readonly int Cases =
        int.Parse(Environment.GetEnvironmentVariable("CFLTRACK_FUZZ_CASES") ?? "40", CultureInfo.InvariantCulture);

    private static readonly Encoding[] Encodings =
    [
        new UTF8Encoding(false), new UTF8Encoding(true), new UnicodeEncoding(false, true), new UnicodeEncoding(true, true),
        new UnicodeEncoding(false, false), new UTF32Encoding(false, true), new UTF32Encoding(true, true),
    ];

    private static readonly string[] Sections = ["zones", "lines", "masks"];

    [Theory]
    [InlineData("c.yaml")]
    [InlineData("c.json")]
    public void An_edit_does_what_it_says_and_keeps_everything_else(string file)
    {
        var config = new EditedConfig(file, new() { ["SECRET"] = "hunter2" });
        for (int seed = 0; seed < Cases; seed++)
        {
            var random = new Random(seed);
            var style = new StyledText(random, file == "c.json");
            string lineEnd = Pick(random, "\n", "\r\n", "\r");
            string text = (style.Write(RandomConfig(random, canShare: file == "c.yaml")) + Pick(random, "", "\n"))
                .ReplaceLineEndings(lineEnd);
            Encoding encoding = Pick(random, Encodings);
            byte[] content = [.. encoding.Preamble, .. encoding.GetBytes(text)];
            string edited = "";
            CameraEdit? edit = null;
            try
            {
                WorkerSettings before = config.Load(content);
                edit = RandomEdit(random, before.Cameras["gate"].Settings.Rules);

                byte[] saved = config.Apply(content, "gate", edit);

                Assert.Equal(encoding.Preamble, saved.AsSpan(0, encoding.Preamble.Length));
                edited = encoding.GetString(saved.AsSpan(encoding.Preamble.Length));
                Assert.Equal(edited.ReplaceLineEndings(text.Contains(lineEnd) ? lineEnd : "\n"), edited);
                AssertSettings(before, config.Load(saved), edit);
                AssertText(text, edited, style, edit);
            }
            catch (Exception e)
            {
                string report = $"Seed {seed}: {e.Message}\n{JsonSerializer.Serialize(edit)}\n{text}\nbecame\n{edited}";
                throw new InvalidOperationException(report.ReplaceLineEndings(), e);
            }
        }
    }

    private static void AssertSettings(WorkerSettings before, WorkerSettings after, CameraEdit edit)
    {
        Assert.Equal(before.Cameras["first"].Fingerprint, after.Cameras["first"].Fingerprint);
        Assert.Equal(before.Cameras["yard"].Fingerprint, after.Cameras["yard"].Fingerprint);
        var (old, changed) = (before.Cameras["gate"].Settings, after.Cameras["gate"].Settings);
        var expected = new RuleSettings
        {
            Zones = Edited(old.Rules.Zones, edit.Zones, (zone, to) => zone with { Points = to.Points }),
            Lines = Edited(old.Rules.Lines, edit.Lines, (line, to) => line with { From = to.From, To = to.To }),
            Masks = Edited(old.Rules.Masks, edit.Masks, (mask, to) => mask with { Points = to.Points }),
        };
        Assert.True(JsonNode.DeepEquals(JsonSerializer.SerializeToNode(expected), JsonSerializer.SerializeToNode(changed.Rules)));
        Assert.Equal(old.Source, changed.Source);
        Assert.Equal(edit.PromoteChallenger ? old.Scene.Challenger : old.Scene.Tracker, changed.Scene.Tracker);
        Assert.Equal(edit.PromoteChallenger ? old.Scene.Tracker : old.Scene.Challenger, changed.Scene.Challenger);
    }

    private static void AssertText(string text, string edited, StyledText style, CameraEdit edit)
    {
        Assert.StartsWith(text[..text.IndexOf("gate", StringComparison.Ordinal)], edited, StringComparison.Ordinal);
        Assert.EndsWith(text[text.IndexOf("yard", StringComparison.Ordinal)..], edited, StringComparison.Ordinal);
        Assert.Equal(text.Split("${SECRET}").Length, edited.Split("${SECRET}").Length);

        // Those of a deleted shape go with it, and so does that of a removed corner.
        string[] touched =
        [
            .. edit.Zones.Select(zone => $"/zones/{zone.Key}{(zone.Value is null ? "" : "/points/")}"),
            .. edit.Masks.Select(mask => $"/masks/{mask.Key}{(mask.Value is null ? "" : "/points/")}"),
            .. edit.Lines.Where(line => line.Value is null).Select(line => $"/lines/{line.Key}"),
        ];
        Assert.All(
            style.Comments.Where(comment => !touched.Any(comment.Path.Contains)),
            comment => Assert.Contains(comment.Text, edited));
    }

    private static Dictionary<string, TShape> Edited<TShape, TEdit>(
        Dictionary<string, TShape> shapes, Dictionary<string, TEdit?> edits, Func<TShape, TEdit, TShape> move)
        where TShape : new() => shapes.Where(shape => !edits.ContainsKey(shape.Key))
            .Concat(edits.Where(edit => edit.Value is not null)
                .Select(edit => KeyValuePair.Create(edit.Key, move(shapes.GetValueOrDefault(edit.Key, new()), edit.Value!))))
            .ToDictionary();

    private static Map RandomConfig(Random random, bool canShare)
    {
        Map root = [];
        if (canShare)
        {
            root["x-corners"] = new Anchored("corners", Corners(random));
            root["x-area"] = new Anchored("area", Shape(random, "masks", canShare: false));
            foreach (string section in Sections)
            {
                root[$"x-{section}"] = new Anchored(section, Shapes(random, section, canShare: true));
            }

            root["x-camera"] = new Anchored("camera", Camera(random, canShare: true));
        }

        root["cameras"] = new Map { ["first"] = AnyCamera(), ["gate"] = AnyCamera(), ["yard"] = AnyCamera() };
        return root;

        object AnyCamera() => (canShare ? random.Next(5) : -1) switch
        {
            0 => new Alias("camera"),
            1 or 2 =>
                Shuffled(random, [new("<<", new Alias("camera")), .. Camera(random, canShare).Where(_ => random.Next(3) == 0)]),
            _ => Camera(random, canShare),
        };
    }

    private static Map Camera(Random random, bool canShare)
    {
        Map camera = new() { ["source"] = "rtsp://127.0.0.1:9/cam", ["username"] = "José", ["password"] = "${SECRET}" };
        camera["challenger"] = Pick<object>(random, "mosse", new Map { ["name"] = "cflb", ["iterations"] = 7.0 });
        if (random.Next(3) > 0)
        {
            camera["tracker"] = Pick<object>(random, "kalman", new Map { ["name"] = "cflb", ["iterations"] = 3.0 });
        }

        foreach (string section in Sections.Where(_ => random.Next(4) > 0))
        {
            Map shapes = Shapes(random, section, canShare);
            camera[section] = (canShare ? random.Next(5) : -1) switch
            {
                0 => new Alias(section),
                1 => Shuffled(
                    random, [new("<<", Pick<object>(random, new Alias(section), new[] { new Alias(section) })), .. shapes]),
                _ => shapes,
            };
        }

        return Shuffled(random, [.. camera]);
    }

    private static Map Shapes(Random random, string section, bool canShare) => new(
        from name in Names(random)
        let isAlias = canShare && section != "lines" && random.Next(6) == 0
        select KeyValuePair.Create(name, isAlias ? new Alias("area") : (object)Shape(random, section, canShare)));

    private static Map Shape(Random random, string section, bool canShare)
    {
        Map shape = section == "lines"
            ? new() { ["from"] = Point(random, 0), ["to"] = Point(random, 3), ["direction"] = "forward" }
            : new() { ["points"] = canShare && random.Next(6) == 0 ? new Alias("corners") : Corners(random) };
        if (random.Next(2) == 0)
        {
            shape[section == "zones" ? "loiterSeconds" : "classes"] = section == "zones" ? 30.0 : new[] { "target" };
        }

        return Shuffled(random, [.. shape]);
    }

    private static CameraEdit RandomEdit(Random random, RuleSettings rules)
    {
        return new CameraEdit
        {
            Version = "",
            Zones = Changes(rules.Zones.Keys, () => new AreaEdit(Corners(random))),
            Lines = Changes(rules.Lines.Keys, () => new LineEdit(Point(random, 0), Point(random, 3))),
            Masks = Changes(rules.Masks.Keys, () => new AreaEdit(Corners(random))),
            PromoteChallenger = random.Next(3) == 0,
        };

        Dictionary<string, T?> Changes<T>(IEnumerable<string> saved, Func<T> draw)
            where T : class =>
                Names(random).ToDictionary(name => name, name => saved.Contains(name) && random.Next(2) == 0 ? null : draw());
    }

    private static string[] Names(Random random) => [.. new[] { "door", "Tür 2", "a#b", "7" }.Where(_ => random.Next(2) == 0)];

    // Round a circle, with few enough choices that an edit often leaves corners where they are.
    private static double[][] Corners(Random random) =>
        [.. Enumerable.Range(0, 6).Where(i => i % 2 == 1 || random.Next(2) == 0).Select(i => Point(random, i))];

    private static double[] Point(Random random, int sixth)
    {
        var (sin, cos) = Math.SinCos(sixth * Math.Tau / 6);
        double radius = Pick(random, 0.4, 0.4, 0.5);
        return [Math.Round(0.5 + radius * cos, 3), Math.Round(0.5 + radius * sin, 3)];
    }

    private static Map Shuffled(Random random, KeyValuePair<string, object>[] entries)
    {
        random.Shuffle(entries);
        return new Map(entries);
    }

    private static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];
}
