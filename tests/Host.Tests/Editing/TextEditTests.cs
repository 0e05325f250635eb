using System.Text;
using System.Text.Json;
using Pipeline.Web.Editing;
using static Host.Tests.Editing.EditedConfig;

namespace Host.Tests.Editing;

/// <summary>The exact text that an edit leaves.</summary>
public sealed class TextEditTests
{
    private const string Gate = $"cameras:\n  gate:\n    {Source}\n";
    private const string Corners = "[[0, 0], [1, 0], [1, 1]]";
    private const string Moved = "[[0, 0], [0.5, 0], [1, 1]]";
    private const string AddDoor = $$""" "zones": { "door": { "points": {{Corners}} } } """;
    private const string MoveDoor = $$""" "zones": { "door": { "points": {{Moved}} } } """;
    private const string DeleteDoor = """ "zones": { "door": null } """;
    private const string Promote = """ "promoteChallenger": true """;
    private const string Shape = $"{{ points: {Corners} }}";

    private readonly EditedConfig _config = new(environment: new() { ["X"] = "1", ["TRACKER"] = "cflb" });

    [Theory]
    [InlineData("", AddDoor, $"    zones:\n      door: {Shape}\n")]
    [InlineData("    zones: # none yet\n", AddDoor, $"    zones: # none yet\n      door: {Shape}\n")]
    [InlineData("    zones: {}\n", AddDoor, $"    zones: {{ door: {Shape} }}\n")]
    [InlineData("    Zones: ~ # c\n", AddDoor, $"    Zones: {{ door: {Shape} }} # c\n")]
    [InlineData(
        "    password: |\n      a\n# end\n", AddDoor, $"    password: |\n      a\n    zones:\n      door: {Shape}\n# end\n")]
    [InlineData(
        $"    zones:\n      a:\n        points: {Corners}\n        # margin: 0\n    # next\n", AddDoor,
        $"    zones:\n      a:\n        points: {Corners}\n        # margin: 0\n"
            + $"      door:\n        points: {Corners}\n    # next\n")]
    [InlineData(
        "    zones:\n      DOOR: &d { classes: [target], points: [[0.0,0], [ 1.00 , 0 ],['${X}', 1]], loiterSeconds: 3 } # c\n",
        MoveDoor,
        "    zones:\n      DOOR: &d { classes: [target], points: [[0.0,0], [ 0.5 , 0 ],['${X}', 1]], loiterSeconds: 3 } # c\n")]
    [InlineData(
        "    zones:\n      door:\n        points:\n        - [0, 0] # a\n        - [1, 0] # b\n        - [1, 1] # c\n",
        """ "zones": { "door": { "points": [[0, 0], [0.5, 0.1], [1, 0], [1, 1], [0, 1]] } } """,
        "    zones:\n      door:\n        points:\n        - [0, 0] # a\n        - [0.5, 0.1]\n        - [1, 0] # b\n"
            + "        - [1, 1] # c\n        - [0, 1]\n")]
    [InlineData(
        "    lines:\n      entry: { from: '0.5, 0', to: [0.5, 1], direction: forward }\n",
        """ "lines": { "entry": { "from": [0.25, 0], "to": [0.5, 1] } } """,
        "    lines:\n      entry: { from: [0.25, 0], to: [0.5, 1], direction: forward }\n")]
    [InlineData($"    zones:\n      door: {Shape} # its own\n    fps: 5\n", DeleteDoor, "    fps: 5\n")]
    [InlineData($"    zones: # c\n      # above\n      door: {Shape}\n", DeleteDoor, "    zones: {} # c\n      # above\n")]
    [InlineData($"    zones: {{ a: {Shape}, door: {Shape} }}\n", DeleteDoor, $"    zones: {{ a: {Shape} }}\n")]
    [InlineData(
        "    tracker: ${TRACKER} # a\n    challenger:\n      name: cflb\n      iterations: 8\n", Promote,
        "    tracker:\n      name: cflb\n      iterations: 8 # a\n    challenger: ${TRACKER}\n")]
    [InlineData("    challenger: mosse\n", Promote, "    challenger: cflb-hog\n    tracker: mosse\n")]
    [InlineData(
        "    tracker: &t { name: cflb }\n    challenger: { <<: *t, iterations: 8 }\n", Promote,
        "    challenger: &t { name: cflb }\n    tracker: { <<: *t, iterations: 8 }\n")]
    public void An_edit_changes_only_the_text_that_it_must(string before, string edit, string after) =>
        Assert.Equal(Gate + after, _config.Apply(Gate + before, edit));

    [Theory]
    [InlineData("*all # c", AddDoor, "# c\n    <<: *all\n    zones:\n      <<: *z\n      door: " + Shape, "a")]
    [InlineData("{ <<: *all }", MoveDoor, $"{{ <<: *all, zones: {{ <<: *z, door: {{ points: {Moved}, margin: 0 }} }} }}", "door")]
    [InlineData("{ <<: *all }", DeleteDoor, "{ <<: *all, zones: {} }", "door")]
    [InlineData("{ <<: *all }", Promote, "{ <<: *all, tracker: *m, challenger: \"${TRACKER}\" }", "door")]
    public void A_camera_gets_its_own_value_in_place_of_one_that_it_shares(string before, string edit, string after, string zone)
    {
        string shared = $$"""
            x-all: &all
              {{Source}}
              tracker: ${TRACKER}
              challenger: &m { name: mosse }
              zones: &z { {{zone}}: { points: {{Corners}}, margin: 0 } }
            cameras:
              yard: *all
              gate:
            """;
        Assert.Equal($"{shared} {after}\n", _config.Apply($"{shared} {before}\n", edit));
    }

    [Theory]
    [InlineData($"  gate: &g\n    {Source}\n  yard: *g\n", AddDoor, "also change cameras.yard.zones")]
    [InlineData(
        $"  gate:\n    {Source}\n    zones: {{ door: {{ points: &p {Corners} }} }}\n    masks: {{ m: {{ points: *p }} }}\n",
        MoveDoor, "also change cameras.gate.masks.m")]
    [InlineData(
        $"  gate:\n    {Source}\n    zones: {{ door: &d {Shape} }}\n  yard:\n    {Source}\n    zones: {{ a: *d }}\n",
        DeleteDoor, "remove a YAML anchor")]
    [InlineData($"  gate: &g\n    {Source}\n    challenger: mosse\n  yard: {{ <<: *g }}\n", Promote, "also change cameras.yard")]
    [InlineData(
        $"  gate:\n    {Source}\n    zones: {{ door: {{ points: [[0, 0], ['${{X}}', 0], [1, 1]] }} }}\n", MoveDoor,
        "environment variable")]
    [InlineData($"  <<: {{ gate: {{ {Source} }} }}\n", AddDoor, "through a merge")]
    public void An_edit_that_would_reach_further_is_refused_with_the_reason(string cameras, string edit, string reason) =>
        Assert.Contains(reason, _config.Refusal($"cameras:\n{cameras}", edit));

    [Theory]
    [InlineData("\n      <<: *z # c", $"\n      # c\n      a: {Shape}")]
    [InlineData(" {\n      <<: *z # c\n    }", $" {{\n      # c\n      a: {Shape}\n    }}")]
    public void Deleting_a_merged_shape_writes_out_the_others_and_keeps_the_merges_comment(string before, string after)
    {
        const string Start = $"x-zones: &z {{ door: {Shape}, a: {Shape} }}\n{Gate}    zones:";
        Assert.Equal(Start + after, _config.Apply(Start + before, DeleteDoor));
    }

    [Fact]
    public void The_camera_that_holds_an_anchor_can_be_edited_where_the_others_have_their_own_keys()
    {
        const string Yard = "  yard: { <<: *g, zones: {} }\n";
        Assert.Equal(
            $"cameras:\n  gate: &g\n    {Source}\n    zones:\n      door: {Shape}\n{Yard}",
            _config.Apply($"cameras:\n  gate: &g\n    {Source}\n{Yard}", AddDoor));
    }

    [Theory]
    [InlineData("CFLTRACK_cameras__gate__zones__door__points__2__1", "1", MoveDoor)]
    [InlineData("Cameras__GATE__zones__door__margin", "0", DeleteDoor)]
    [InlineData("CFLTRACK_cameras__gate__tracker__name", "cflb", Promote)]
    public void A_key_that_the_environment_overrides_is_refused_by_the_variables_name(string variable, string value, string edit)
    {
        var config = new EditedConfig(environment: new() { [variable] = value });
        string text = $"{Gate}    challenger: mosse\n    zones: {{ door: {Shape} }}\n";

        Assert.Contains(variable, config.Refusal(text, edit));
        Assert.Contains("other:", config.Apply(text, AddDoor.Replace("door", "other")));
    }

    [Theory]
    [InlineData("[door]")]
    [InlineData("door")]
    public void A_zone_that_an_alert_names_cannot_be_deleted(string zones)
    {
        string text = $"{Gate}    zones: {{ door: {Shape} }}\nalerts: {{ night: {{ zones: {zones} }} }}\n";
        Assert.StartsWith(
            "The zone \"door\" cannot be deleted, because the alert \"night\" names it.", _config.Refusal(text, DeleteDoor));
    }

    [Fact]
    public void JSON_keeps_its_comments_and_gets_new_keys_on_lines_of_their_own()
    {
        const string Start = "{\n\t\"cameras\": {\n\t\t\"gate\": { /* é */\n\t\t\t\"source\": \"rtsp://127.0.0.1:9/cam\"";
        const string End = "\n\t\t}\n\t}\n}";
        var config = new EditedConfig("c.json");

        string added = config.Apply($"{Start} // c{End}", AddDoor);

        Assert.Equal($"{Start}, // c\n\t\t\t\"zones\": {{\n\t\t\t\t\"door\": {{ \"points\": {Corners} }}\n\t\t\t}}{End}", added);
        Assert.Equal($"{Start} // c{End}", config.Apply(added, DeleteDoor));
    }

    [Theory]
    [InlineData("c.yaml", Gate)]
    [InlineData("c.yaml", $"cameras: {{ gate: {{ {Source} }} }}")]
    [InlineData("c.json", """{ "cameras": { "gate": { "source": "rtsp://127.0.0.1:9/cam" } } }""")]
    public void A_name_is_only_ever_a_name(string file, string text)
    {
        var config = new EditedConfig(file);
        string[] names =
        [
            "<<", "null", "~", "no", "0", "1e3", "-", "? a", "- a", "*a", "&a", "!a", "|", ">", "%a", "@a", "#a",
            "a #b", "a, b", "---",
            "\"}, source", "'", "\\", "\\u0041", "[a", "a]", "{}", "$X", "Tür 門 🚪", "a\u2028b", "a\uFEFFb", "a\u00A0b", "\uFFFF",
        ];
        var zones = names.ToDictionary(name => name, AreaEdit? (_) => new AreaEdit([[0, 0], [1, 0], [1, 1]]));

        byte[] added = config.Apply(Encoding.UTF8.GetBytes(text), "gate", new() { Version = "", Zones = zones });
        var deletion = new CameraEdit { Version = "", Zones = names.ToDictionary(name => name, AreaEdit? (_) => null) };

        Assert.Equal(names, config.Load(added).Cameras["gate"].Settings.Rules.Zones.Keys);
        Assert.Equal(text, Encoding.UTF8.GetString(config.Apply(added, "gate", deletion)));
    }

    [Theory]
    [InlineData("", Corners, "1 to 100")]
    [InlineData("a\n    source", Corners, "printable")]
    [InlineData(" a", Corners, "no space at either end")]
    [InlineData("a: b", Corners, "colon")]
    [InlineData("${X}", Corners, "${")]
    [InlineData("a", "[[0, 0], [1, 1], [1, 0], [0, 1]]", "crosses itself")]
    [InlineData("a", "[[0, 0], [640, 0], [1, 1]]", "outside the picture")]
    [InlineData("a", "[[0, 0], null, [1, 1]]", "two numbers")]
    public void A_bad_name_or_shape_is_named_as_the_cause(string name, string points, string cause)
    {
        string edit = $$""" "masks": { {{JsonSerializer.Serialize(name)}}: { "points": {{points}} } } """;
        Assert.Contains(cause, Assert.Throws<InputException>(() => _config.Apply(Gate, edit)).Message);
    }

    [Fact]
    public void What_is_not_there_or_has_no_room_is_named_as_the_cause()
    {
        string full = $"{Gate}    zones:\n{string.Concat(Enumerable.Range(0, 64).Select(i => $"      z{i}: {Shape}\n"))}";

        Assert.Contains("none of this name", Assert.Throws<InputException>(() => _config.Apply(Gate, DeleteDoor)).Message);
        Assert.Contains("no challenger", Assert.Throws<InputException>(() => _config.Apply(Gate, Promote)).Message);
        Assert.Contains("at most 64 zones", Assert.Throws<InputException>(() => _config.Apply(full, AddDoor)).Message);
    }

    [Fact]
    public void Each_line_keeps_its_own_line_end()
    {
        const string Start = $"\uFEFFcameras:\n  gate:\r    {Source}\r\n";
        Assert.Equal(
            $"{Start}    zones:\r\n      door: {Shape}\r\n# end\n\u001A", _config.Apply($"{Start}# end\n\u001A", AddDoor));
    }
}
