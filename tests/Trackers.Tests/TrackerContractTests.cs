namespace Pipeline.Trackers.Tests;

/// <summary>
/// What the worker relies on from every tracker. <see cref="TrackerDriver"/> checks each box and confidence on the way.
/// </summary>
public sealed class TrackerContractTests
{
    private const string MotionOnly = "kalman";

    private static readonly TestScene Scene = new(161, 121);
    private static readonly Frame[] Walk = [.. Enumerable.Range(0, 8).Select(i => Scene.Draw(i, Walker(i)))];

    public static TheoryData<string> All => [.. Installed.Names];

    public static TheoryData<string> Seeing => [.. Installed.Names.Where(name => name != MotionOnly)];

    public static TheoryData<string> Own => ["cflb", "mosse", "cflb-hog", "cflb-hog:fast", "cflb-hog:accurate"];

    [Theory]
    [MemberData(nameof(Seeing))]
    public void A_walking_target_is_followed_on_frames_of_odd_size(string name) =>
        Assert.InRange(Follow(name, Walk)[^1].Box.DistanceTo(Walker(Walk.Length - 1)), 0, 5);

    [Theory]
    [MemberData(nameof(All))]
    public void A_second_run_gives_the_same_result_whatever_lies_in_the_rows_padding(string name) =>
        Assert.Equal(Follow(name, Walk), Follow(name, [.. Walk.Select(Padded)]));

    [Theory]
    [MemberData(nameof(All))]
    public void Tracks_that_take_turns_do_not_disturb_each_other(string name)
    {
        using TrackerDriver first = TrackerDriver.Start(name, Walk[0], Walker(0));
        using TrackerDriver second = TrackerDriver.Start(name, Walk[0], new Box(100, 20, 20, 45));
        List<Sighting> sightings = [];
        foreach (Frame frame in Walk[1..4])
        {
            sightings.Add(first.Locate(frame, sightings.Count == 0 ? first.Box : sightings[^1].Box));
            second.Step(frame);
            if (sightings[^1].Status == SightingStatus.Found)
            {
                first.Correct(frame, sightings[^1].Box);
            }
        }

        Assert.Equal(Follow(name, Walk[..4]), sightings);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Boxes_of_any_shape_and_on_any_border_give_valid_answers(string name)
    {
        Box[] boxes =
        [
            new(-20, -20, 30, 30), new(150, 110, 30, 30), new(-29.5f, 40, 30, 30), new(160.5f, 120.5f, 40, 40),
            new(70, 50, 1, 1), new(70.3f, 50.6f, 0.2f, 0.3f), new(0, 0, 161, 121), new(-2000, -2000, 5000, 5000),
            new(80, 0, 1, 121), new(0, 60, 161, 2),
        ];
        foreach (Box box in boxes)
        {
            using var driver = TrackerDriver.Start(name, Walk[0], box);
            driver.Step(Walk[1]);
            driver.Step(Walk[2]);
            Assert.InRange(driver.Box.Area, box.Area / 100, Math.Max(box.Area, 100) * 100);
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void A_prediction_far_outside_the_frame_gives_a_valid_answer_and_does_no_harm(string name)
    {
        using var driver = TrackerDriver.Start(name, Walk[0], Walker(0));
        driver.Locate(Walk[1], Walker(0) with { X = -5000 });
        driver.Locate(Walk[1], new Box(1e5f, 1e5f, 900, 3));
        Assert.InRange(driver.Step(Walk[1]).Box.DistanceTo(Walker(1)), 0, 5);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Flat_and_minute_frames_give_valid_answers(string name)
    {
        (int, int, byte)[] frames = [(64, 48, 0), (64, 48, 255), (1, 1, 128), (3, 2, 16)];
        foreach ((int width, int height, byte level) in frames)
        {
            var box = new Box(width / 4f, height / 4f, width / 2f, height / 2f);
            using var driver = TrackerDriver.Start(name, Flat(width, height, level, 0), box);
            driver.Correct(Flat(width, height, level, 1), box);
            Assert.InRange(driver.Step(Flat(width, height, level, 2)).Box.Area, box.Area / 100, Math.Max(box.Area, 100) * 100);
        }
    }

    [Theory]
    [MemberData(nameof(Seeing))]
    public void A_covered_lens_lowers_the_confidence(string name)
    {
        using var driver = TrackerDriver.Start(name, Walk[0], Walker(0));
        Sighting seen = driver.Step(Walk[1]), covered = driver.Step(Flat(Scene.Width, Scene.Height, 16, 2));
        Assert.True(covered.Confidence < seen.Confidence, $"{covered} after {seen}");
    }

    [Theory]
    [MemberData(nameof(Seeing))]
    public void A_detector_s_box_of_another_shape_is_learned_without_losing_the_target(string name)
    {
        using var driver = TrackerDriver.Start(name, Walk[0], Walker(0));
        driver.Step(Walk[1]);
        driver.Correct(Walk[2], Box.FromCenter(Walker(2).CenterX, Walker(2).CenterY, 29, 44));
        Array.ForEach(Walk[3..], frame => driver.Step(frame));
        Assert.InRange(driver.Box.DistanceTo(Walker(Walk.Length - 1)), 0, 7);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Learning_from_absurd_boxes_still_gives_valid_answers(string name)
    {
        using var driver = TrackerDriver.Start(name, Walk[0], Walker(0));
        Box[] boxes = [new(5, 5, 1, 100), new(-500, -500, 2000, 2000), new(160, 120, 0.5f, 0.5f)];
        for (int i = 0; i < boxes.Length; i++)
        {
            driver.Correct(Walk[2 * i + 1], boxes[i]);
            Assert.True(driver.Step(Walk[2 * i + 2]).Box.IsValid);
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Being_inspected_gives_finite_pictures_and_changes_nothing(string name)
    {
        using var driver = TrackerDriver.Start(name, Walk[0], Walker(0));
        List<Sighting> sightings = [];
        foreach (Frame frame in Walk[1..4])
        {
            if ((driver.Tracker as IInspectable)?.Inspect() is { } view)
            {
                Assert.All([view.Patch, view.Filter, view.Response], map =>
                    Assert.Equal(map.Width * map.Height, map.Values.ToArray().Count(float.IsFinite)));
            }

            sightings.Add(driver.Step(frame));
        }

        Assert.Equal(Follow(name, Walk[..4]), sightings);
    }

    [Theory]
    [MemberData(nameof(Own))]
    public void A_frame_allocates_nothing_whether_the_target_is_found_corrected_or_lost(string name)
    {
        Frame[] covered = [.. Enumerable.Range(Walk.Length, 4).Select(i => Flat(Scene.Width, Scene.Height, 16, i))];
        long Allocated(Box corrected)
        {
            using var driver = TrackerDriver.Start(name, Walk[0], Walker(0));
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 1; i < Walk.Length; i++)
            {
                driver.Step(Walk[i]);
            }

            driver.Correct(Walk[^1], corrected);
            foreach (Frame frame in covered)
            {
                driver.Step(frame);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first run pays for loading types. Another thread's garbage collection can add to a count, hence the retries.
        Allocated(Walker(7) with { Width = 30 });
        (int Width, int Height)[] shapes = [(14, 60), (60, 14), (22, 50), (50, 22)];
        Assert.All(shapes, shape => Assert.Contains(
            0, Enumerable.Range(0, 4).Select(_ => Allocated(Walker(7) with { Width = shape.Width, Height = shape.Height }))));
    }

    private static Box Walker(int frame) => new(50 + 2 * frame, 35 + frame, 34, 38);

    private static Frame Flat(int width, int height, byte level, int index) => Frame.FromPacked(
        Enumerable.Repeat(level, Frame.PackedLength(width, height)).ToArray(),
        width,
        height,
        index,
        TimeSpan.FromSeconds(index / 25.0));

    private static List<Sighting> Follow(string name, Frame[] frames)
    {
        using var driver = TrackerDriver.Start(name, frames[0], Walker(0));
        return [.. frames[1..].Select(frame => driver.Step(frame))];
    }

    private static Frame Padded(Frame frame) =>
        new(Padded(frame.Luma), Padded(frame.ChromaU), Padded(frame.ChromaV), frame.Index, frame.Timestamp);

    private static Plane Padded(Plane plane)
    {
        int stride = plane.Width + 23;
        byte[] pixels = new byte[stride * (plane.Height - 1) + plane.Width];
        new Random(1).NextBytes(pixels);
        for (int y = 0; y < plane.Height; y++)
        {
            plane.Row(y).CopyTo(pixels.AsSpan(y * stride));
        }

        return new Plane(pixels, plane.Width, plane.Height, stride);
    }
}
