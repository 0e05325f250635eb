using System.Numerics;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;
using static Engine.Tests.Rules.Stage;

namespace Engine.Tests.Rules;

public sealed class LineTests
{
    // x = 500, from y = 100 to y = 400.
    private static readonly LineSettings Down = new() { From = [0.5, 0.2], To = [0.5, 0.8] };

    [Fact]
    public void Forward_is_rightwards_over_a_line_that_points_down_and_upwards_over_one_that_points_right()
    {
        Assert.Equal("forward backward", With(Down).Walk((400, 250), (600, 250), (400, 250)).Story);
        Assert.Equal("forward", With(new() { From = [0.2, 0.5], To = [0.8, 0.5] }).Walk((500, 300), (500, 200)).Story);
    }

    [Fact]
    public void A_step_exactly_onto_the_line_counts_once() =>
        Assert.Equal("forward backward", With(Down).Walk((480, 250), (500, 250), (520, 250), (500, 250), (480, 250)).Story);

    [Fact]
    public void Only_the_feet_matter() => Assert.Empty(With(Down).Walk((400, 420), (600, 420)).Story);

    [Fact]
    public void Walking_around_the_end_counts_nothing_and_coming_back_through_counts() =>
        Assert.Equal("backward", With(Down).Walk((400, 250), (495, 450), (505, 450), (505, 250), (600, 250), (400, 250)).Story);

    [Fact]
    public void Jitter_on_the_line_after_passing_beyond_its_end_counts_nothing() =>
        Assert.Empty(With(Down).Walk((400, 450), (505, 450), (505, 300), (495, 300), (505, 300), (600, 300)).Story);

    [Fact]
    public void A_jittery_walk_counts_once_if_it_passes_between_the_ends_and_never_otherwise()
    {
        var random = new Random(1);
        float Between(float low, float high) => float.Lerp(low, high, random.NextSingle());
        for (int trial = 0; trial < 500; trial++)
        {
            var (sin, cos) = MathF.SinCos(Between(0, MathF.Tau));
            Vector2 center = new(500, 250), along = new(cos, sin), forward = new(sin, -cos);
            Vector2 from = center - 100 * along, to = center + 100 * along;
            bool through = trial % 2 == 0;
            float place = (through ? Between(0, 88) : Between(112, 160)) * (random.Next(2) * 2 - 1), speed = Between(0.1f, 15);
            int direction = random.Next(2) * 2 - 1;
            Stage stage = With(new() { From = [from.X / 1000, from.Y / 500], To = [to.X / 1000, to.Y / 500] });

            for (float offset = -60; offset < 60; offset += speed)
            {
                Vector2 foot = center + (place + Between(-9, 9)) * along + (direction * offset + Between(-9, 9)) * forward;
                stage.Show(At(foot.X, foot.Y));
            }

            Assert.Equal(!through ? "" : direction > 0 ? "forward" : "backward", stage.Story);
        }
    }

    [Fact]
    public void Direction_and_class_filters_pick_what_counts()
    {
        (float, float)[] thereAndBack = [(400, 250), (600, 250), (400, 250)];

        Assert.Equal("backward", With(Down with { Direction = CountedDirection.Backward }).Walk(thereAndBack).Story);
        Assert.Equal(
            "forward", With(Down with { Direction = CountedDirection.Forward, Classes = ["Person"] }).Walk(thereAndBack).Story);
        Assert.Empty(With(Down with { Classes = ["car"] }).Walk(thereAndBack).Story);
    }

    [Fact]
    public void A_guessed_position_crosses_nothing()
    {
        Stage stage = With(Down).Show(At(400, 250));

        stage.Show(At(600, 250, TrackState.Hidden)).Show(At(600, 250, TrackState.Ended));

        Assert.Equal([EventTypes.TrackStarted, EventTypes.TrackEnded], stage.Seen.Select(o => o.Type));
    }

    [Fact]
    public void A_track_that_crossed_while_hidden_counts_when_it_is_seen_again() =>
        Assert.Equal("forward", With(Down).Show(At(400, 250)).Show(At(500, 250, TrackState.Hidden)).Show(At(600, 250)).Story);

    [Fact]
    public void Nothing_is_crossed_over_a_break_in_the_video()
    {
        Stage stage = With(Down).Walk((400, 250));

        stage.Rules.EndAll(stage.Seen);

        Assert.Empty(stage.Walk((600, 250)).Story);
    }

    [Theory]
    [InlineData(0.5, "forward")]
    [InlineData(0.3, "")]
    public void A_reload_keeps_a_crossing_under_way_but_a_line_moved_over_someone_is_not_crossed(double x, string story)
    {
        Stage stage = With(Down).Walk((400, 250), (503, 250));

        stage.Rules.Apply(new() { Lines = { ["entry"] = new() { From = [x, 0.2], To = [x, 0.8] } } });

        Assert.Equal(story, stage.Walk((600, 250)).Story);
    }

    private static Stage With(LineSettings line) => new(new() { Lines = { ["entry"] = line } });
}
