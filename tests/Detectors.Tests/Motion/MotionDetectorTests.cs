using Detectors.Basic.Motion;
using static Detectors.Tests.Motion.Footage;

namespace Detectors.Tests.Motion;

public sealed class MotionDetectorTests
{
    [Theory]
    [InlineData(320, 240)]
    [InlineData(640, 360)]
    [InlineData(333, 217)]
    [InlineData(1280, 720)]
    public void Each_object_gets_one_tight_box(int width, int height)
    {
        Box[] Objects(double t) => t == 0 ? [] :
        [
            .. Enumerable.Range(0, 4).Select(i => new Box(20 + (20 + 15 * i) * (float)t, 8 + 58 * i, 24 + 8 * i, 44)
                .Scale(width / 320f, height / 240f)),
        ];
        var looks = new Footage(2, Objects) { Scene = new(width, height, seed: width), LooksPerSecond = 5 }.Watch();
        AssertRight(looks);
        var later = looks.Where(look => look.Seconds > 1).SelectMany(look => look.Detections);
        Assert.All(later, d => Assert.True(d is { Class: "motion", Score: > 0.9f and <= 1 }));
    }

    [Theory]
    [InlineData(25)]
    [InlineData(5)]
    [InlineData(1)]
    public void The_ghost_of_an_object_on_the_first_frame_clears_at_any_rate_of_looks(double rate)
    {
        var looks = new Footage(4, t => [new Box(20 + 45 * (float)t, 90, 36, 64)]) { LooksPerSecond = rate }.Watch();
        AssertRight(looks.Where(look => look.Seconds >= 2));
    }

    [Fact]
    public void An_object_that_was_parked_from_the_start_leaves_no_ghost()
    {
        var looks = new Footage(7, t => [new Box(20 + 60 * (float)Math.Max(0, t - 4), 90, 70, 40)]).Watch();
        Assert.All(looks.Where(look => look.Seconds <= 4), look => Assert.Empty(look.Detections));
        AssertRight(looks.Where(look => look.Seconds >= 6));
    }

    [Theory]
    [InlineData(10, 3)]
    [InlineData(2, 3)]
    [InlineData(1, 120)]
    public void An_object_that_stops_is_kept_for_the_set_time(double rate, double hold)
    {
        var footage = new Footage(hold + 4, t => Footage.Walker(Math.Min(t, 2))) { LooksPerSecond = rate };
        var looks = (footage with { Options = new() { HoldSeconds = hold } }).Watch();
        AssertRight(looks.Where(look => look.Seconds < 1.5 + hold));
        Assert.All(looks.Where(look => look.Seconds > 2.5 + hold), look => Assert.Empty(look.Detections));
    }

    [Theory]
    [InlineData(1.4, 0, 0)]
    [InlineData(0.6, 0, 0)]
    [InlineData(1, 45, 0)]
    [InlineData(1.5, -70, 0)]
    [InlineData(0.6, 0, 3)]
    public void A_change_of_light_is_no_object_and_hides_none(double gain, double offset, double overSeconds)
    {
        double Light(double t, int x, int y, double level) =>
            double.Lerp(level, level * gain + offset, Math.Clamp((t - 0.95) / (overSeconds + 1e-9), 0, 1));
        AssertRight(new Footage(4, Footage.Walker) { Light = Light }.Watch());
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(0.6)]
    public void A_lamp_or_a_shadow_on_part_of_the_scene_is_no_object(double gain) => AssertRight(
        new Footage(3, Footage.Walker)
        {
            Light = (t, x, y, level) => t > 1 && x > 220 && y > 101 ? level * gain : level,
        }.Watch());

    [Theory]
    [InlineData("dark")]
    [InlineData("turned")]
    [InlineData("half lit")]
    public void After_the_whole_view_changes_it_reports_nothing_false_and_recovers(string change)
    {
        double Light(double t, int x, int y, double level) => change switch
        {
            "dark" when t is > 1 and < 2 => 16,
            "turned" when t is > 1 and < 3 => 128 + 60 * Math.Sin(x / 9.0) * Math.Sin(y / 7.0),
            "half lit" when t > 1 && x < 160 => level * 1.5,
            _ => level,
        };
        AssertRight(new Footage(5, t => t < 4 ? [] : Footage.Walker(t)) { Light = Light }.Watch());
    }

    [Theory]
    [InlineData(10)]
    [InlineData(30)]
    public void Sensor_noise_is_no_object_and_hides_none(double amplitude)
    {
        var random = new Random(1);
        double Noisy(double t, int x, int y, double level) => level + amplitude * (random.NextDouble() - random.NextDouble());
        AssertRight(new Footage(4, Footage.Walker) { Light = Noisy }.Watch(), minIoU: 0.7);
    }

    [Fact]
    public void A_patch_that_never_stops_stirring_is_learnt()
    {
        var random = new Random(1);
        double Leaves(double t, int x, int y, double level) => x < 80 && y < 60 ? level + random.Next(-40, 41) : level;
        var looks = new Footage(30, t => Footage.Walker(t - 26)) { Light = Leaves, LooksPerSecond = 5 }.Watch();
        AssertRight(looks.Where(look => look.Seconds > 20));
    }

    [Fact]
    public void An_object_as_bright_as_the_background_is_found_by_its_colour()
    {
        var detector = new MotionDetector(new());
        byte[] flat = [.. Enumerable.Repeat<byte>(128, Frame.PackedLength(320, 240))];
        Frame grey = Frame.FromPacked(flat, 320, 240, 0, TimeSpan.Zero);
        detector.Detect(grey);
        byte[] red = [.. flat.Select((level, p) => (p % 160, p / 160) is ( >= 20 and < 40, >= 30 and < 60) ? (byte)170 : level)];
        var frame = new Frame(grey.Luma, grey.ChromaU, new Plane(red, 160, 120, 160), 1, TimeSpan.FromSeconds(0.1));
        Assert.Equal(new Box(40, 60, 40, 60), Assert.Single(detector.Detect(frame)).Box);
    }

    [Fact]
    public void Two_people_joined_by_a_shadow_get_a_box_each()
    {
        double Shadow(double t, int x, int y, double level) =>
            t > 0 && x is >= 124 and < 136 && y is >= 150 and < 154 ? 20 : level;
        AssertRight(new Footage(0.3, t => t > 0 ? [new(100, 90, 24, 64), new(134, 90, 24, 64)] : []) { Light = Shadow }.Watch());
    }

    [Fact]
    public void Objects_under_the_least_area_are_ignored() => Assert.All(
        new Footage(1, Footage.Walker) { Options = new() { MinArea = 0.05 } }.Watch(), look => Assert.Empty(look.Detections));

    [Fact]
    public void One_detector_works_on_through_changes_of_size_and_jumps_in_time()
    {
        var detector = new MotionDetector(new());
        foreach (var (width, height, start) in new[] { (320, 240, 0), (480, 270, 1), (240, 320, 40 * 86_400), (320, 240, 5) })
        {
            AssertRight(new Footage(1, Footage.Walker) { Scene = new(width, height) }.Watch(detector, start));
        }
    }

    [Fact]
    public void Any_frames_give_only_valid_boxes_inside_the_picture()
    {
        var random = new Random(1);
        int found = 0;
        for (int round = 0; round < 150; round++)
        {
            var scene = new TestScene(random.Next(1, 90), random.Next(1, 90), round);
            Box Anywhere() =>
                new(random.Next(-5, scene.Width), random.Next(-5, scene.Height), random.Next(1, 30), random.Next(1, 30));
            var footage = new Footage(4, _ => [Anywhere(), Anywhere(), Anywhere()]) { Scene = scene, LooksPerSecond = 2 };
            var detector = new MotionDetector(new() { MinArea = 0, Resolution = 32 });
            foreach (Detection detection in footage.Watch(detector).SelectMany(look => look.Detections))
            {
                Assert.True(detection.Box.IsValid && detection.Score is > 0 and <= 1);
                Assert.Equal(detection.Box, detection.Box.Intersect(new Box(0, 0, scene.Width, scene.Height)));
                found++;
            }
        }

        Assert.True(found > 500);
    }

    [Fact]
    public void The_reduced_picture_is_the_mean_of_each_cell_at_any_size_and_stride()
    {
        var random = new Random(1);
        foreach (int cell in new[] { 2, 4, 6, 8, 10, 12, 20, 64 })
        {
            int width = random.Next(33 * cell, 37 * cell), height = 3 * cell + 1, stride = width + 7;

            // Large cells are sampled on some rows only, so those rows are alike.
            byte[] pixels = new byte[stride * height];
            random.NextBytes(pixels);
            for (int y = 0; cell > 4 && y < height; y++)
            {
                Array.Copy(pixels, y / cell * cell * stride, pixels, y * stride, stride);
            }

            var half = new Plane(pixels, (width + 1) / 2, (height + 1) / 2, stride);
            var grid = new CellGrid(width, height, cell);
            var picture = new ReducedPicture(grid);
            picture.Read(new Frame(new Plane(pixels, width, height, stride), half, half, 0, TimeSpan.Zero));
            for (int i = 0; i < grid.Count; i++)
            {
                int corner = i / grid.Width * cell * stride + i % grid.Width * cell;
                double mean = Enumerable.Range(0, cell * cell).Average(p => pixels[corner + p / cell * stride + p % cell]);
                Assert.Equal(mean, picture.Channels[0][i], 1e-3);
            }
        }
    }
}
