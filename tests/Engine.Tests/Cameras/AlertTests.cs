using Pipeline.Engine.Alerts;
using Pipeline.Engine.Rules;

namespace Engine.Tests.Cameras;

public sealed class AlertTests
{
    [Fact]
    public void An_alert_fires_once_for_each_track_however_often_it_enters_and_crosses()
    {
        var stage = EventStage.With(new() { Zones = ["yard"], Lines = ["gate"] });

        for (int lap = 0; lap < 3; lap++)
        {
            stage.Walk(100, 800);
            stage.Walk(800, 100);
        }

        stage.Walk(400, 800, id: 2);

        Assert.Equal(
            [("a", 1, "gate", "forward", null), ("a", 2, null, null, "yard")],
            stage.Fired.Select(alert => (alert.Alert, alert.TrackId, alert.Line, alert.Direction, alert.Zone)));
    }

    [Theory]
    [InlineData("", 1)]
    [InlineData("this camera", 1)]
    [InlineData("other camera", 0)]
    [InlineData("class", 1)]
    [InlineData("other class", 0)]
    [InlineData("score", 1)]
    [InlineData("higher score", 0)]
    [InlineData("direction", 1)]
    [InlineData("other direction", 0)]
    [InlineData("other zone", 0)]
    [InlineData("other line", 0)]
    [InlineData("other hours", 0)]
    public void Each_condition_chooses(string condition, int expected)
    {
        var stage = EventStage.With(condition switch
        {
            "this camera" => new() { Cameras = ["x", "cam"] },
            "other camera" => new() { Cameras = ["x"] },
            "class" => new() { Classes = ["PERSON"] },
            "other class" => new() { Classes = ["car"] },
            "score" => new() { MinScore = 0.8 },
            "higher score" => new() { MinScore = 0.81 },
            "direction" => new() { Lines = ["gate"], Direction = CountedDirection.Forward },
            "other direction" => new() { Lines = ["gate"], Direction = CountedDirection.Backward },
            "other zone" => new() { Zones = ["porch"] },
            "other line" => new() { Lines = ["door"] },
            "other hours" => new() { Schedule = ["22:00-06:00"] },
            _ => new AlertSettings(),
        });

        stage.Walk(100, 800);

        Assert.Equal(expected, stage.Fired.Length);
    }

    [Fact]
    public void Time_inside_lets_a_passer_by_go_and_starts_again_after_an_exit()
    {
        var stage = EventStage.With(new() { Zones = ["yard"], InsideSeconds = 3 });
        for (int lap = 0; lap < 3; lap++)
        {
            stage.Walk(400, 700);
            stage.Walk(700, 400);
        }

        Assert.Empty(stage.Fired);
        stage.Stand(700, seconds: 5);

        Assert.Equal(3, Assert.Single(stage.Fired).DurationSeconds);
    }

    [Fact]
    public void A_crossing_fires_once_the_score_has_risen()
    {
        var stage = EventStage.With(new() { Lines = ["gate"], MinScore = 0.7 });

        stage.Walk(100, 400, score: 0.5f);
        stage.Walk(400, 440, score: 0.75f);

        Assert.Equal(("gate", 0.75), (Assert.Single(stage.Fired).Line, stage.Fired[0].Score));
    }

    [Fact]
    public void The_cooldown_silences_other_tracks_and_survives_a_reload()
    {
        var stage = EventStage.With(new() { Lines = ["gate"], CooldownSeconds = 5 });

        for (int id = 1; id <= 7; id++)
        {
            stage.Walk(100, 480, id);
            stage.Alerts = stage.Alerts.ToDictionary(alert => alert.Key, alert => alert.Value with { });
        }

        Assert.Equal([1, 4, 7], stage.Fired.Select(alert => alert.TrackId));
    }

    [Theory]
    [InlineData("armed")]
    [InlineData("scheduled")]
    public void What_stands_there_when_the_alert_comes_on_fires_only_once_it_moves(string how)
    {
        var stage = EventStage.With(new() { Zones = ["yard"], Schedule = how == "scheduled" ? ["12:00-13:00"] : [] });
        stage.Start -= TimeSpan.FromSeconds(5);
        stage.Armed = how != "armed";
        stage.Walk(400, 700);
        stage.Stand(700, seconds: 2);
        stage.Armed = true;

        stage.Stand(700, seconds: 20);
        Assert.Empty(stage.Fired);
        stage.Walk(700, 800);

        Assert.Single(stage.Fired);
    }

    [Fact]
    public void A_parked_object_does_not_fire_again_under_a_new_id_until_it_moves()
    {
        var stage = EventStage.With(new() { Zones = ["yard"] });
        stage.Stand(700, seconds: 12);

        for (int id = 2; id <= 4; id++)
        {
            stage.Break();
            stage.Stand(700, seconds: 1, id);
        }

        stage.Walk(700, 800, id: 4);

        Assert.Equal([1, 4], stage.Fired.Select(alert => alert.TrackId));
    }

    [Fact]
    public void Tracks_that_start_where_another_has_just_passed_all_fire()
    {
        var stage = EventStage.With(new());

        for (int id = 1; id <= 3; id++)
        {
            stage.Stand(700, seconds: 1, id);
        }

        Assert.Equal(3, stage.Fired.Length);
    }

    [Theory]
    [InlineData("22:00-06:00", "2026-03-02T21:00:00Z", true)]
    [InlineData("22:00-06:00", "2026-03-02T20:59:59Z", false)]
    [InlineData("22:00-06:00", "2026-03-03T04:59:59Z", true)]
    [InlineData("22:00-06:00", "2026-03-03T05:00:00Z", false)]
    [InlineData("22:00-06:00", "2026-03-29T04:00:00Z", false)]
    [InlineData("22:00-06:00", "2026-03-29T20:00:00Z", true)]
    [InlineData("02:00-03:00", "2026-10-25T00:30:00Z", true)]
    [InlineData("02:00-03:00", "2026-10-25T01:30:00Z", true)]
    [InlineData("mon-fri 22:00-06:00", "2026-03-07T02:00:00Z", true)]
    [InlineData("mon-fri 22:00-06:00", "2026-03-02T02:00:00Z", false)]
    [InlineData("Saturday 22:00 – 6:00", "2026-03-08T02:00:00Z", true)]
    [InlineData("fri - mon 00:00-24:00", "2026-03-02T22:59:00Z", true)]
    [InlineData("fri-mon 00:00-24:00", "2026-03-02T23:00:00Z", false)]
    [InlineData("tue, THU 18:00-00:00", "2026-03-05T22:59:00Z", true)]
    [InlineData("tue thu 18:00-00:00", "2026-03-04T22:59:00Z", false)]
    public void A_schedule_goes_by_the_wall_clock_and_a_night_belongs_to_its_evening(
        string period, DateTimeOffset time, bool expected) =>
        Assert.Equal(expected, new WeeklySchedule([period]).Contains(time, TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin")));

    [Theory]
    [InlineData("sat", "is not a period")]
    [InlineData("10pm-6am", "is not a period")]
    [InlineData("22:00-25:00", "25:00 is not a time")]
    [InlineData("22:60-23:00", "22:60 is not a time")]
    [InlineData("08:00-08:00", "write 00:00-24:00")]
    [InlineData("mno 08:00-09:00", "Did you mean \"mon\"?")]
    [InlineData("mon-wed-fri 08:00-09:00", "not a range of days")]
    [InlineData("mon- 08:00-09:00", "there is no day")]
    public void A_period_that_cannot_be_read_says_why(string period, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => new WeeklySchedule([period])).Message);
}
