using System.Numerics;
using Engine.Tests.Tracking;
using Pipeline.Engine.Motion;
using Pipeline.Engine.Options;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;

namespace Engine.Tests.Motion;

/// <summary>A textured yard with a parked car in a zone beside a line, before a camera that moves or is covered.</summary>
public sealed class ViewTests : IDisposable
{
    private readonly SceneHarness _rig = SceneHarness.WithModel(320, 240);
    private readonly List<RuleEvent> _events = [];
    private readonly List<ViewStatus> _views = [];
    private readonly Thing _car = new(new Box(180, 120, 60, 30)) { Class = "car", Shade = 230 };
    private readonly SceneRules _rules = new(new()
    {
        Zones = { ["bay"] = new() { Points = [[0.6, 0.5], [0.75, 0.5], [0.75, 0.7], [0.6, 0.7]] } },
        Lines = { ["gate"] = new() { From = [0.55, 0], To = [0.55, 1] } },
    });

    private Vector2 _camera;
    private float _zoom = 1;
    private Func<float, float> _light = shade => shade;

    public ViewTests()
    {
        _rig.World.Things.Add(_car);
        _rig.World.Background = (x, y) => (byte)_light(Yard((new Vector2(x, y) - Center) / _zoom + Center + _camera));
    }

    private static Vector2 Center => new(160, 120);

    private string Story => string.Join(' ', _events.Select(happened => happened.Type));

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData(2, 40)]
    [InlineData(10, 5)]
    [InlineData(10, 100)]
    [InlineData(25, 30)]
    public void A_pan_away_and_back_raises_nothing_for_a_parked_car_at_any_speed(double fps, float pixelsPerSecond)
    {
        _rig.World.Fps = fps;
        Play(3);

        Play(80 / pixelsPerSecond, _ => Move(new(pixelsPerSecond / (float)fps, 0)));
        Play(2);
        Play(80 / pixelsPerSecond, _ => Move(new(-pixelsPerSecond / (float)fps, 0)));
        Play(2);

        Assert.Equal("track_started zone_entered", Story);
        Assert.Contains(_views, view => view.State == ViewState.Moving);
        Assert.Equal(new ViewStatus(ViewState.Steady), _views[^1] with { Offset = default });
    }

    [Fact]
    public void Time_in_a_zone_runs_on_after_a_pan()
    {
        _rules.Apply(new() { Zones = { ["all"] = new() { Points = [[0, 0], [1, 0], [1, 1], [0, 1]], LoiterSeconds = 5 } } });
        Play(2);

        Play(1, _ => Move(new(5, 0)));
        Play(3);

        Assert.Equal("track_started zone_entered zone_loitering", Story);
    }

    [Fact]
    public void A_zoom_rests_the_rules()
    {
        Play(2);

        Play(1, _ => _zoom *= 1.02f);

        Assert.Equal(ViewState.Moving, _views[^1].State);
    }

    [Fact]
    public void Shaking_neither_rests_the_rules_nor_raises_events_and_a_walker_still_crosses()
    {
        var random = new Random(3);
        _car.Box = _car.Box with { X = 150, Y = 10 };
        Play(1);
        _rig.Add(100, 190, speedX: 30);

        Play(5, _ => Move(new Vector2(random.Next(-14, 15), random.Next(-8, 9)) - _camera));

        Assert.Equal("track_started track_started line_crossed", Story);
        Assert.All(_views, view => Assert.Equal(ViewState.Steady, view.State));
    }

    [Theory]
    [InlineData(20, 4, null)]
    [InlineData(235, 8, 5)]
    [InlineData(20, 25, null)]
    public void A_parked_car_keeps_its_id_and_zone_through_darkness_or_glare_and_only_a_long_one_loses_the_view(
        float level, double seconds, int? every)
    {
        _rig.Change(s => s with { Detection = s.Detection! with { Every = new Cadence(every) } });
        Play(3);

        _light = shade => level + shade / 50;
        _car.Visible = false;
        Play(seconds);
        Assert.Equal(new ViewStatus(ViewState.Obscured, IsLost: seconds > 10), _views[^1] with { Offset = default });
        _light = shade => shade;
        _car.Visible = true;
        Play(5);

        Assert.Equal("track_started zone_entered", Story);
        Assert.Equal((TrackState.Active, false), (_rig.Only.State, _views[^1].IsLost));
    }

    [Fact]
    public void A_view_that_stays_turned_away_is_lost_and_in_the_end_becomes_the_usual_one()
    {
        _rig.World.Fps = 0.5;
        Play(8);

        Move(new(1000, 700));
        Play(8);
        Assert.False(_views[^1].IsLost);
        Play(8);
        Assert.Equal((ViewState.TurnedAway, true), (_views[^1].State, _views[^1].IsLost));
        Play(300);

        Assert.Equal((ViewState.Steady, false), (_views[^1].State, _views[^1].IsLost));
    }

    [Fact]
    public void A_covered_camera_that_reconnects_is_still_covered()
    {
        _rig.World.Fps = 2;
        Play(3);
        _light = _ => 20;
        _car.Visible = false;
        Play(12);

        _rig.Scene.EndAll();
        Play(12);

        Assert.All(_views[^25..], view => Assert.True(view.IsLost));
    }

    [Fact]
    public void Dusk_a_lamp_and_a_switch_to_infrared_leave_the_view_steady()
    {
        _rig.World.Fps = 1;
        Play(3);

        Play(120, t => _light = shade => 16 + (shade - 16) * MathF.Pow(0.2f, t / 120));
        _light = shade => shade;
        Play(12);
        _light = shade => 200 - shade / 2;
        Play(12);

        Assert.All(_views, view => Assert.Equal((ViewState.Steady, false), (view.State, view.IsLost)));
    }

    [Theory]
    [InlineData(0, 20)]
    [InlineData(0, 60)]
    [InlineData(0.05f, 30)]
    public void Sensor_noise_in_fog_or_at_night_is_neither_a_pan_nor_another_view(float contrast, int noise)
    {
        var random = new Random(noise);
        _rig.World.Fps = 5;
        _light = shade => 70 + contrast * shade + random.Next(-noise, noise);
        _rig.World.Things.Clear();

        Play(8);

        Assert.All(_views, view => Assert.Equal(ViewState.Steady, view.State));
    }

    [Fact]
    public void A_lorry_that_fills_most_of_the_picture_is_no_pan()
    {
        float front = 0;
        _rig.World.Things.Clear();
        _rig.World.Background = (x, y) => (byte)Yard(y >= 80 && x < front ? new(x - front + 900, y) : new(x, y));
        Play(1);

        Play(3, _ => front += 16);

        Assert.True(front > 320);
        Assert.All(_views, view => Assert.Equal(ViewState.Steady, view.State));
    }

    [Fact]
    public void A_camera_that_is_meant_to_move_keeps_its_rules()
    {
        _rig.Change(s => s with { Tracking = new() { MovingCamera = true } });
        Play(1);

        Play(1, _ => Move(new(8, 0)));

        Assert.Equal("track_started zone_entered zone_exited line_crossed", Story);
    }

    // Patches of random brightness, which never repeat.
    private static float Yard(Vector2 place)
    {
        static float Patch(float x, float y) => (uint)((int)x * 73856093 ^ (int)y * 19349663) * 2654435761u >> 24;
        Vector2 scaled = place / 22 + new Vector2(100), corner = Vector2.Truncate(scaled), share = scaled - corner;
        return 40 + 0.6f * float.Lerp(
            float.Lerp(Patch(corner.X, corner.Y), Patch(corner.X + 1, corner.Y), share.X),
            float.Lerp(Patch(corner.X, corner.Y + 1), Patch(corner.X + 1, corner.Y + 1), share.X),
            share.Y);
    }

    private void Move(Vector2 by)
    {
        _camera += by;
        _rig.World.Things.ForEach(thing => thing.Box = thing.Box with { X = thing.Box.X - by.X, Y = thing.Box.Y - by.Y });
    }

    private void Play(double seconds, Action<float>? each = null)
    {
        for (int i = 0; i < Math.Round(seconds * _rig.World.Fps); i++)
        {
            each?.Invoke((float)(i / _rig.World.Fps));
            _rig.Step();
            _rules.Evaluate(_rig.Frame, _rig.Tracks, _events, _rig.Scene.View);
            _views.Add(_rig.Scene.View);
        }
    }
}
