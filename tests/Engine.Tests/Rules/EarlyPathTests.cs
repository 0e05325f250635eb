using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;

namespace Engine.Tests.Rules;

/// <summary>Rules on the part of a path before its track was confirmed, and after its detector went down.</summary>
public sealed class EarlyPathTests
{
    private readonly Stage _stage = new(new RuleSettings
    {
        Zones = { ["door"] = new() { Points = Stage.Rectangle(0.2, 0, 0.3, 1) } },
        Lines = { ["middle"] = new() { From = [0.5, 0], To = [0.5, 1] } },
    });

    [Theory]
    [InlineData(10)]
    [InlineData(300)]
    public void What_a_track_did_while_tentative_counts_once_it_is_confirmed(int steps)
    {
        for (int i = 0; i < steps; i++)
        {
            _stage.Show(Stage.At(250 + 450f * i / steps, 300, TrackState.Tentative));
        }

        Assert.Empty(_stage.Seen);
        _stage.Show(Stage.At(700, 300) with { Score = 0.8f });

        Assert.Equal("entered exited forward", _stage.Story);
        Assert.All(_stage.Seen, seen => Assert.Equal((0.8, 680), (seen.ToEvent("a", default).Score, seen.Track.Box.X)));
    }

    [Fact]
    public void A_track_that_is_never_confirmed_leaves_nothing_behind()
    {
        _stage.Show(Stage.At(250, 300, TrackState.Tentative)).Show(Stage.At(700, 300, TrackState.Tentative)).Show();

        _stage.Show(Stage.At(700, 300));

        Assert.Equal("", _stage.Story);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_unverified_track_leaves_its_zones_until_it_is_detected_again(bool isHidden)
    {
        TrackSnapshot inside = Stage.At(250, 300);
        TrackSnapshot unverified = inside with { IsUnverified = true, State = isHidden ? TrackState.Hidden : TrackState.Active };

        _stage.Show(inside).Show(unverified).Show(unverified);
        Assert.Equal(0, _stage.Rules.Occupancy["door"]);
        _stage.Show(inside);

        Assert.Equal("entered exited entered", _stage.Story);
    }
}
