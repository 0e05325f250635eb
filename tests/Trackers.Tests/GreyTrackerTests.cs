using System.ComponentModel.DataAnnotations;
using System.Reflection;
using Cfl.Limited.Grey;
using Cfl.Mosse;
using Pipeline.Numerics;

namespace Pipeline.Trackers.Tests;

/// <summary>What <c>cflb</c> and <c>mosse</c> promise beyond the contract of all trackers.</summary>
public sealed class GreyTrackerTests
{
    private static readonly Box Target = new(140, 100, 40, 48);

    private readonly TestScene _scene = new();

    public static TheoryData<string> Names => ["cflb", "mosse"];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_moving_target_is_followed_to_within_a_pixel(string name)
    {
        var tracker = Start(name);
        Box box = Target;
        for (int i = 1; i <= 60; i++)
        {
            Box truth = Target with { X = Target.X + 60 * MathF.Sin(i / 8f), Y = Target.Y + 0.7f * i };

            var sighting = Step(tracker, _scene.Draw(i, truth), ref box);

            Assert.Equal(SightingStatus.Found, sighting.Status);
            Assert.InRange(box.DistanceTo(truth), 0, 1);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_target_that_vanishes_is_lost_and_is_found_when_it_returns_nearby(string name)
    {
        for (int seed = 1; seed <= 6; seed++)
        {
            var scene = new TestScene(seed: seed);
            var (factory, options) = Create(name);
            var tracker = factory.Start(options, scene.Draw(0, Target with { X = 80 }), Target with { X = 80 });
            Box box = Target with { X = 80 }, returned = Target with { X = 150, Y = 94 };
            for (int i = 1; i <= 30; i++)
            {
                Step(tracker, scene.Draw(i, Target with { X = 80 + 2 * i }), ref box);
            }

            Assert.Equal(SightingStatus.Lost, Step(tracker, scene.Draw(31), ref box).Status);
            Assert.Equal(SightingStatus.Found, Step(tracker, scene.Draw(32, returned), ref box).Status);
            Assert.InRange(box.DistanceTo(returned), 0, 1);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_repeated_correction_moves_a_box_that_began_off_the_target(string name)
    {
        Frame frame = _scene.Draw(0, Target);
        Box box = Target with { X = Target.X + 10 };
        var tracker = Start(name, box);
        for (int i = 0; i < 50; i++)
        {
            Step(tracker, frame, ref box);
        }

        for (int i = 0; i < 4; i++)
        {
            tracker.Locate(frame, box);
            tracker.Learn(frame, box = Target);
        }

        for (int i = 0; i < 50; i++)
        {
            Step(tracker, frame, ref box);
        }

        Assert.InRange(box.DistanceTo(Target), 0, 1);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void What_was_learned_is_matched_at_the_size_that_the_worker_predicts(string name)
    {
        Box grown = Box.FromCenter(Target.CenterX, Target.CenterY, 70, 60);

        var sighting = Start(name).Locate(_scene.Draw(1, grown), grown with { X = grown.X - 8 });

        Assert.Equal(SightingStatus.Found, sighting.Status);
        Assert.InRange(sighting.Box.IoU(grown), 0.95f, 1);
    }

    [Theory]
    [InlineData("cflb", true)]
    [InlineData("mosse", false)]
    public void Only_the_limited_filter_is_zero_around_the_target_and_both_responses_peak_in_the_middle(string name, bool limited)
    {
        var tracker = Start(name);
        tracker.Locate(_scene.Draw(1, Target), Target);

        var (_, filter, response) = ((IInspectable)tracker).Inspect();

        float[] taps = [.. filter.Values.ToArray().Select(MathF.Abs)];
        Assert.Equal(limited, taps[..(filter.Width * filter.Height / 4)].Max() < 1e-5f * taps.Max());
        var peak = Peak.Find(response.Values.Span, response.Width, response.Height);
        Assert.Equal((response.Width / 2f, response.Height / 2f), (MathF.Round(peak.X), MathF.Round(peak.Y)));
    }

    [Fact]
    public void The_papers_own_recipe_can_be_set_and_follows_a_target()
    {
        var paper = new CflbOptions
        {
            LabelWidth = 1 / 16.0,
            LearningRate = 0.025,
            FirstFrameWeight = 1000,
            AnchorShare = 0,
            ContrastRadius = 0,
            CosinePower = 1,
            MotionSpread = 0,
            RecenterBeyond = 10,
            Regularization = 0.01,
            Penalty = 0.01,
        };
        var tracker = new CflbFactory().Start((object)paper, _scene.Draw(0, Target), Target);
        Box moved = Target with { X = Target.X + 7, Y = Target.Y - 4 };

        Assert.InRange(tracker.Locate(_scene.Draw(1, moved), Target).Box.DistanceTo(moved), 0, 1);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Options_at_the_ends_of_their_ranges_give_finite_results(string name)
    {
        var random = new Random(1);
        Frame[] frames = [_scene.Draw(0, Target), _scene.Draw(1), Frame.FromPacked(new byte[320 * 360], 320, 240, 2, default)];
        Box[] boxes = [Target, new(0, 0, 1, 1), new(-50, 100, 400, 2), new(-1e4f, -1e4f, 3e4f, 3e4f)];
        for (int trial = 0; trial < 60; trial++)
        {
            var (factory, options) = Create(name);
            options.Resolution = 32 + 16 * random.Next(2);
            foreach (var property in options.GetType().GetProperties())
            {
                if (property.GetCustomAttribute<RangeAttribute>() is { } range && random.Next(2) == 0)
                {
                    object least = range.Minimum is 0.0 && random.Next(2) == 0 ? 1e-300 : range.Minimum;
                    property.SetValue(options, random.Next(2) == 0 ? least : range.Maximum);
                }
            }

            Box box = boxes[trial % boxes.Length];
            var tracker = factory.Start(options, frames[trial % frames.Length], box);
            foreach (Frame frame in frames)
            {
                var sighting = tracker.Locate(frame, box);
                tracker.Learn(frame, box);
                Assert.True(sighting.Box.IsValid);
                Assert.InRange(sighting.Confidence, 0, 1);
            }

            Assert.True(((IInspectable)tracker).Inspect().Filter.Values.ToArray().All(float.IsFinite));
        }
    }

    [Theory]
    [InlineData(96, true)]
    [InlineData(70, false)]
    [InlineData(0, false)]
    [InlineData(4096, false)]
    public void Only_a_resolution_that_the_kernels_suit_is_accepted(int resolution, bool accepted)
    {
        var options = new MosseOptions { Resolution = resolution };

        Assert.Equal(accepted, Validator.TryValidateObject(options, new ValidationContext(options), null, true));
    }

    private static (TrackerFactory Factory, GreyTrackerOptions Options) Create(string name) =>
        name == "cflb" ? (new CflbFactory(), new CflbOptions()) : (new MosseFactory(), new MosseOptions());

    private static Sighting Step(ITracker tracker, in Frame frame, ref Box box)
    {
        var sighting = tracker.Locate(frame, box);
        box = sighting.Status == SightingStatus.Lost ? box : sighting.Box;
        if (sighting.Status == SightingStatus.Found)
        {
            tracker.Learn(frame, box);
        }

        return sighting;
    }

    private ITracker Start(string name, Box? box = null)
    {
        var (factory, options) = Create(name);
        return factory.Start(options, _scene.Draw(0, Target), box ?? Target);
    }
}
