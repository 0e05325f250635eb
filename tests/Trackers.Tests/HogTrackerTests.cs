namespace Pipeline.Trackers.Tests;

/// <summary>What <c>cflb-hog</c> promises beyond the contract, on generated scenes.</summary>
public sealed class HogTrackerTests
{
    private static readonly Box Absent = new(-100, -100, 1, 1);

    public static TheoryData<string> Presets => ["cflb-hog:fast", "cflb-hog", "cflb-hog:accurate"];

    [Theory]
    [MemberData(nameof(Presets))]
    public void Slow_motion_is_followed_to_within_a_pixel(string name)
    {
        static Box Path(int i) => new(100 + 0.37f * i, 90 - 0.21f * i, 40, 50);
        Assert.All(Play(name, 60, i => [Path(i)]).Index(), step =>
            Assert.InRange(step.Item.Box.DistanceTo(Path(step.Index)), 0, 1));
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void Jumps_of_a_whole_width_in_any_direction_are_followed(string name)
    {
        static Box Path(int i) => Box.FromCenter(160 + 20 * MathF.Cos(2.4f * i), 120 + 20 * MathF.Sin(2.4f * i), 36, 36);
        Assert.All(Play(name, 30, i => [Path(i)]).Index(), step =>
            Assert.InRange(step.Item.Box.DistanceTo(Path(step.Index)), 0, 2));
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void A_target_of_ten_pixels_is_followed_at_half_its_width_a_frame(string name)
    {
        static Box Path(int i) => new(20 + 5 * i, 120 + 40 * MathF.Sin(i / 8f), 10, 10);
        Assert.InRange(Play(name, 50, i => [Path(i)])[^1].Box.DistanceTo(Path(49)), 0, 2.5);
    }

    [Theory]
    [InlineData("cflb-hog", 30, 1.015f)]
    [InlineData("cflb-hog", 110, 0.985f)]
    [InlineData("cflb-hog:fast", 30, 1.015f)]
    [InlineData("cflb-hog:accurate", 110, 0.985f)]
    public void The_box_follows_a_threefold_change_of_size(string name, float side, float growth)
    {
        Box Path(int i) => Box.FromCenter(130 + 0.5f * i, 120, side * MathF.Pow(growth, i), 1.2f * side * MathF.Pow(growth, i));
        Assert.InRange(Play(name, 75, i => [Path(i)])[^1].Box.IoU(Path(74)), 0.8, 1);
    }

    [Fact]
    public void Frames_that_all_have_the_same_time_are_still_learned_from()
    {
        var scene = new TestScene();
        static Box Path(int i) => Box.FromCenter(160, 120, 40 + 0.5f * i, 40 + 0.5f * i);
        using var driver = TrackerDriver.Start("cflb-hog", scene.Draw(0, Path(0)), Path(0));
        for (int i = 1; i <= 40; i++)
        {
            driver.Step(scene.Draw(i, Path(i)) with { Timestamp = TimeSpan.Zero });
        }

        Assert.InRange(driver.Box.IoU(Path(40)), 0.8, 1);
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void The_box_of_a_hidden_target_does_not_wander_off_on_clutter(string name)
    {
        var box = new Box(140, 100, 30, 40);
        Box[] clutter = [.. Enumerable.Range(0, 15).Select(k => new Box(10 + 60 * (k % 5), 10 + 75 * (k / 5), 60, 75))];
        Sighting[] sightings = Play(name, 30, i => i < 15 ? [box] : [box, .. clutter]);

        Assert.All(sightings.Where(s => s.Status != SightingStatus.Lost), s => Assert.InRange(s.Box.DistanceTo(box), 0, 25));
    }

    [Fact]
    public void With_scale_off_the_box_keeps_its_size()
    {
        static Box Path(int i) => Box.FromCenter(160, 120, 40 + 0.5f * i, 40 + 0.5f * i);
        Assert.All(Play("cflb-hog", 20, i =>
            [Path(i)], ("scale", "false")), sighting => Assert.Equal(40, sighting.Box.Width, 0.001));
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void A_target_that_passes_behind_a_wall_is_not_learned_there_and_is_found_beyond_it(string name)
    {
        static Box Path(int i) => new(30 + 3 * i, 100, 30, 40);
        var wall = new Box(120, 20, 80, 200);
        Sighting[] sightings = Play(name, 80, i => [Path(i), wall]);

        Assert.All(sightings[32..46], hidden => Assert.NotEqual(SightingStatus.Found, hidden.Status));
        Assert.InRange(sightings[32..46].Max(hidden => hidden.Confidence), 0, 0.55);
        Assert.All(Enumerable.Range(68, 12), i => Assert.InRange(sightings[i].Box.IoU(Path(i)), 0.7, 1));
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void A_target_that_left_stays_lost_and_is_found_where_it_comes_back(string name)
    {
        static Box Path(int i) => i < 15 ? new(60 + i, 60, 32, 40) : i < 165 ? Absent : new(230, 150, 32, 40);
        Sighting[] sightings = Play(name, 230, i => [Path(i)]);

        Assert.All(sightings[25..165], away => Assert.Equal(SightingStatus.Lost, away.Status));
        Assert.All(sightings, sighting => Assert.InRange(sighting.Box.Width, 28, 36));
        Assert.Equal(SightingStatus.Found, sightings[^1].Status);
        Assert.InRange(sightings[^1].Box.IoU(Path(229)), 0.8, 1);
    }

    [Fact]
    public void A_target_that_walks_out_of_the_picture_is_lost_at_its_edge()
    {
        Sighting[] sightings = Play("cflb-hog", 120, i => [new Box(200 + 3 * i, 100, 32, 40)]);

        Assert.All(sightings[55..], away => Assert.Equal(SightingStatus.Lost, away.Status));
        Assert.All(sightings, sighting => Assert.InRange(sighting.Box.CenterX, 0, 320));
    }

    [Fact]
    public void With_the_wider_search_off_a_distant_twin_is_left_alone()
    {
        static Box Path(int i) => i < 15 ? new(60, 60, 32, 40) : new(230, 150, 32, 40);
        Assert.Equal(SightingStatus.Lost, Play("cflb-hog", 90, i => [Path(i)], ("searchRadius", "0"))[^1].Status);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(6)]
    public void A_lens_that_is_covered_for_hours_gives_lost_and_nothing_is_forgotten(int noise)
    {
        var (scene, box, random) = (new TestScene(), new Box(100, 90, 40, 50), new Random(1));
        using var driver = TrackerDriver.Start("cflb-hog", scene.Draw(0, box), box);
        driver.Step(scene.Draw(1, box));
        byte[] pixels = new byte[Frame.PackedLength(320, 240)];
        for (int i = 1; i <= 60; i++)
        {
            pixels.AsSpan().Fill(128);
            random.GetItems([.. Enumerable.Range(20, noise + 1).Select(level => (byte)level)], pixels.AsSpan(0, 320 * 240));
            Assert.Equal(
                SightingStatus.Lost, driver.Step(Frame.FromPacked(pixels, 320, 240, 1 + i, TimeSpan.FromMinutes(5 * i))).Status);
        }

        Sighting again = driver.Step(scene.Draw(500_000, box));
        Assert.Equal(SightingStatus.Found, again.Status);
        Assert.InRange(again.Box.IoU(box), 0.9, 1);
    }

    [Fact]
    public void A_second_search_of_one_frame_gives_the_same_answer_also_while_lost()
    {
        var (scene, box) = (new TestScene(), new Box(100, 90, 40, 50));
        using var driver = TrackerDriver.Start("cflb-hog", scene.Draw(0, box), box);
        for (int i = 1; i < 20; i++)
        {
            Frame frame = scene.Draw(i, i < 8 ? box with { X = 100 + 2 * i } : box with { X = 240 });
            Assert.Equal(driver.Locate(frame, driver.Box), driver.Step(frame));
        }
    }

    [Fact]
    public void A_detector_s_noisy_boxes_are_taken_over_and_the_target_is_still_found()
    {
        var (scene, random) = (new TestScene(), new Random(3));
        static Box Path(int i) => new(40 + 2 * i, 80, 30, 70);
        float Noise(float size) => size * (2 * random.NextSingle() - 1);
        using var driver = TrackerDriver.StartDetected("cflb-hog", scene.Draw(0, Path(0)), Path(0));
        for (int i = 1; i < 100; i++)
        {
            Frame frame = scene.Draw(i, Path(i));
            float aspect = driver.Box.Width / driver.Box.Height;
            Sighting sighting = driver.Step(frame);
            Assert.Equal(SightingStatus.Found, sighting.Status);
            Assert.Equal(aspect, sighting.Box.Width / sighting.Box.Height, 0.001);
            Assert.InRange(sighting.Box.DistanceTo(Path(i)), 0, 3);
            if (i % 3 == 0)
            {
                driver.Correct(
                    frame, Box.FromCenter(Path(i).CenterX + Noise(3), Path(i).CenterY + Noise(3), 32 + Noise(10), 70 + Noise(7)));
            }
        }
    }

    [Fact]
    public void A_track_holds_less_than_half_a_megabyte()
    {
        var box = new Box(20, 20, 200, 180);
        Frame frame = new TestScene().Draw(0, box);
        using var first = TrackerDriver.Start("cflb-hog", frame, box);
        var configured = Installed.Configure("cflb-hog");

        long before = GC.GetAllocatedBytesForCurrentThread();
        configured.Factory.Start(configured.Options, frame, box);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 1, 512 << 10);
    }

    [Fact]
    public void The_view_shows_a_filter_no_larger_than_the_target_and_a_response_that_peaks_where_it_went()
    {
        var (scene, box) = (new TestScene(), new Box(100, 80, 30, 60));
        using var driver = TrackerDriver.Start("cflb-hog", scene.Draw(0, box), box);
        driver.Step(scene.Draw(1, box with { X = 108 }));

        TrackerView view = ((IInspectable)driver.Tracker).Inspect();

        float[] filter = view.Filter.Values.ToArray(), response = view.Response.Values.ToArray();
        Assert.InRange(filter.Count(tap => tap > 0.01f * filter.Max()) / (float)filter.Length, 0.02, 0.08);
        (int y, int x) = Math.DivRem(Array.IndexOf(response, response.Max()), view.Response.Width);
        Assert.Equal((view.Response.Width / 2 + 2, view.Response.Height / 2), (x, y));
    }

    /// <summary>Follows the first of the objects; the answer for frame 0 is its box.</summary>
    private static Sighting[] Play(string name, int frames, Func<int, Box[]> objects, params (string Key, string Value)[] options)
    {
        var scene = new TestScene();
        using var driver = TrackerDriver.Start(name, scene.Draw(0, objects(0)), objects(0)[0], options);
        return [new(driver.Box, 1, SightingStatus.Found), .. Enumerable.Range(1, frames - 1).Select(i =>
            driver.Step(scene.Draw(i, objects(i))))];
    }
}
