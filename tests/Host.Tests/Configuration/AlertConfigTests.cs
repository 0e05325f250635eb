using static Host.Tests.Configuration.ConfigFixture;

namespace Host.Tests.Configuration;

public sealed class AlertConfigTests(ConfigFixture config) : IClassFixture<ConfigFixture>
{
    private const string Cameras = $$"""
        cameras:
          gate:
            source: {{Url}}
            detector: motion
            zones: { yard: { points: [[0, 0], [1, 0], [1, 1]], classes: [motion] } }
            lines: { door: { from: [0, 0], to: [1, 1], direction: forward } }
          hall: { source: "{{Url}}" }

        """;

    [Theory]
    [InlineData("cameras: [gaet]", "alerts.night.cameras: there is no camera \"gaet\". Did you mean \"gate\"?")]
    [InlineData("zones: [yrad]", "none of its cameras has a zone \"yrad\". Did you mean \"yard\"?")]
    [InlineData("cameras: [hall], lines: [door]", "none of its cameras has a line \"door\".")]
    [InlineData("classes: [person]", "none of its cameras reports the class \"person\". Choose from: motion, target.")]
    [InlineData("zones: [yard], classes: [target]", "its zones and lines ignore the class \"target\".")]
    [InlineData("lines: [door], direction: backward", "its lines count only the other direction.")]
    [InlineData("direction: forward", "a direction needs lines.")]
    [InlineData("minScore: 70", "alerts.night.minScore: must be from 0 to 1")]
    [InlineData("schedule: [sat, sun 10:00-12:00]", "alerts.night.schedule: \"sat\" is not a period.")]
    [InlineData("schedule: \"sat, sun 10:00-12:00\"", "\"sat\" is not a period.")]
    [InlineData("cooldown: 60", "Did you mean \"cooldownSeconds\"?")]
    public void An_alert_that_could_never_fire_as_meant_is_refused_with_its_line(string keys, string expected)
    {
        string refusal = config.Refusal($"{Cameras}alerts:\n  night: {{ {keys} }}");

        Assert.Contains("line 9: ", refusal);
        Assert.Contains(expected, refusal);
    }

    [Theory]
    [InlineData("{}")]
    [InlineData("{ zones: yard, classes: Motion, schedule: 22:00-06:00 }")]
    [InlineData("{ cameras: [gate, hall], lines: [door], direction: forward, schedule: [mon-fri 22:00-06:00] }")]
    public void An_alert_needs_no_key_and_a_single_value_needs_no_list(string alert) =>
        Assert.Equal(["night"], config.Read($"{Cameras}alerts:\n  night: {alert}").Section.Alerts.Keys);

    [Fact]
    public void Check_says_when_each_alert_is_on_and_in_which_time_zone()
    {
        string path = config.Folder.Write(
            "check.yaml", $"{Cameras}timeZone: asia/tokyo\nalerts: {{ night: {{ zones: yard, schedule: 22:00-06:00 }} }}");

        Assert.Contains(
            "alert night: all cameras, zones [yard], on [22:00-06:00] in Asia/Tokyo",
            ChildProcess.Cfltrack("check", "--config", path).EnsureSuccess().Output);
    }

    [Theory]
    [InlineData("Europe/Berlin", 1)]
    [InlineData("asia/KATHMANDU", 5.75)]
    [InlineData("utc", 0)]
    public void A_time_zone_is_found_in_any_letter_case(string name, double hours) =>
        Assert.Equal(hours, config.Read($"{Cameras}timeZone: {name}").TimeZone.BaseUtcOffset.TotalHours);

    [Theory]
    [InlineData("Berlin")]
    [InlineData("Europe")]
    [InlineData("../zoneinfo/UTC")]
    [InlineData("+01:00")]
    public void An_unknown_time_zone_is_refused(string name) =>
        Assert.Contains("timeZone: there is no time zone", config.Refusal($"{Cameras}timeZone: \"{name}\""));
}
