using System.Numerics;
using static Detectors.Tests.Motion.Footage;

namespace Detectors.Tests.Motion;

/// <summary>Weather, light and cameras that move. Each scene also holds an object, so that a deaf detector fails.</summary>
public sealed class HardSceneTests
{
    private const int Width = 320, Height = 240;

    public static TheoryData<double> Rates => [1, 5, 30, Uneven];

    [Theory]
    [MemberData(nameof(Rates))]
    public void One_look_at_an_object_opens_a_gate_but_confirms_no_track(double rate)
    {
        var looks = new Footage(3.1, Walker) { LooksPerSecond = rate }.Watch();
        Assert.InRange(Assert.Single(looks.First(look => look.Objects.Length > 0).Detections).Score, 0.01f, 0.2f);
        Assert.True(Assert.Single(looks[^1].Detections).Score >= 0.95f);
    }

    [Theory]
    [InlineData(1, 110)]
    [InlineData(2, 220)]
    [InlineData(5, 450)]
    [InlineData(30, 450)]
    public void A_fast_car_is_believed_before_it_has_crossed(double rate, float speed)
    {
        Box[] Car(double t) => t < 1 ? [] : [new Box(5 + speed * (float)(t - 1), 120, 70, 30)];
        var looks = new Footage(1 + 240 / speed, Car) { LooksPerSecond = rate }.Watch();
        AssertRight(looks);
        Assert.All(looks.Where(look => look.Objects is [{ X: > 100 }]), look => Assert.True(look.Detections[0].Score > 0.8f));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(30)]
    public void A_small_bright_car_that_holds_its_course_is_no_insect(double rate)
    {
        var footage = new Footage(2.5, _ => []) { LooksPerSecond = rate };
        var looks = (footage with { Overlay = (t, luma) => Brighten(luma, 150 * (t - 1), 120, 16, 8, 1) }).Watch();
        Assert.True(Assert.Single(looks[^1].Detections).Score >= 0.95f);
    }

    [Theory]
    [MemberData(nameof(Rates))]
    public void Rain_is_no_object(double rate)
    {
        var random = new Random(1);
        AssertOnlyTheWalker(rate, footage => footage with
        {
            Overlay = (_, luma) =>
            {
                for (int drop = 0; drop < 15; drop++)
                {
                    int x = random.Next(Width), y = random.Next(Height), length = random.Next(10, 60);
                    Brighten(luma, x, y, drop < 3 ? 2 : 0.7, length / 2.0, 0.4 + 0.5 * random.NextDouble());
                }
            },
        });
    }

    [Theory]
    [MemberData(nameof(Rates))]
    public void Snow_is_no_object(double rate) => AssertOnlyTheWalker(rate, footage => footage with
    {
        Overlay = (t, luma) =>
        {
            for (int flake = 0; flake < 14; flake++)
            {
                // Nearer flakes are larger and fall faster. Each comes back at a new place.
                double radius = 2 + flake % 7, fallen = flake * 97 + t * 22 * radius;
                double x = new Random(flake * 1000 + (int)(fallen / Height)).Next(Width) + 6 * Math.Sin(3 * t + flake);
                Brighten(luma, x, fallen % Height, radius, radius, flake < 7 ? 1 : 0.6);
            }
        },
    });

    [Theory]
    [MemberData(nameof(Rates))]
    public void Insects_at_the_lamp_are_no_objects(double rate) => AssertOnlyTheWalker(rate, footage => footage with
    {
        Overlay = (t, luma) =>
        {
            for (int insect = 1; t > 0 && insect <= 2; insect++)
            {
                double x = 200 + 60 * Math.Sin(2.3 * t * insect) + 30 * Math.Sin(7.1 * t + insect);
                double y = 50 + 25 * Math.Cos(3.7 * t + insect) + 15 * Math.Sin(9.3 * t);
                Brighten(luma, x, y, 7, 5, 1);
            }
        },
    });

    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(5, 1.5, 0)]
    [InlineData(5, 0, 90)]
    [InlineData(12, 0.5, 40)]
    [InlineData(Uneven, 0, 160)]
    public void A_sweep_of_headlights_is_no_object(double rate, double gain, double offset) => AssertOnlyTheWalker(
        rate,
        footage => footage with
        {
            Light = (t, x, y, level) =>
                level + (gain * level + offset) * Math.Exp(-Square((x + 100 - 110 * t) / 45) - Square((y - 170) / 28.0)),
        });

    [Theory]
    [MemberData(nameof(Rates))]
    public void A_lamp_that_goes_on_and_off_is_no_object(double rate) => AssertOnlyTheWalker(rate, footage => footage with
    {
        Overlay = (t, luma) => Brighten(luma, 250, 30, 8, 8, t is (> 0.5 and < 1.5) or (> 2 and < 6) ? 1 : 0),
    });

    [Theory]
    [MemberData(nameof(Rates))]
    public void A_switch_to_infrared_leaves_no_ghost(double rate) => AssertOnlyTheWalker(rate, footage => footage with
    {
        // Other things are bright in infrared, and the lamp overexposes the middle until the exposure has settled.
        Light = (t, x, y, level) => t < 1 ? level
            : (level + 30 * Math.Sin(x / 31.0 + y / 17.0)) * (1.2 - Math.Abs(x - 160) / 250.0) * (1 + 1.2 * Math.Exp(2 - 2 * t)),
    });

    [Theory]
    [MemberData(nameof(Rates))]
    public void A_long_shadow_is_no_object(double rate) => AssertOnlyTheWalker(rate, footage => footage with
    {
        Light = (t, x, y, level) =>
            t > 0 && y is > 180 and < 215 && Math.Abs(x - 30 * t - 3 * (y - 180)) < 12 ? 0.65 * level : level,
    });

    [Theory]
    [MemberData(nameof(Rates))]
    public void Water_is_no_object(double rate) => AssertOnlyTheWalker(rate, footage => footage with
    {
        Light = (t, x, y, level) =>
            y < 165 ? level : level + 45 * Math.Sin(x / 7.0 + 5 * t + 3 * Math.Sin(y)) * Math.Sin(y / 1.7 - 4 * t),
    });

    [Theory]
    [MemberData(nameof(Rates))]
    public void A_shaking_camera_shows_no_false_object(double rate)
    {
        var random = new Random(1);
        AssertOnlyTheWalker(rate, footage => footage with
        {
            Light = Contrasty,
            Camera = _ => Matrix3x2.CreateRotation(0.01f * (random.NextSingle() - 0.5f), new(160, 120))
                * Matrix3x2.CreateTranslation(12 * random.NextSingle() - 6, 12 * random.NextSingle() - 6),
        });
    }

    [Theory]
    [InlineData(1, 40, 0)]
    [InlineData(5, 3, 0)]
    [InlineData(5, 40, 0)]
    [InlineData(5, 0, 0.1)]
    [InlineData(30, 15, 0.02)]
    [InlineData(30, 0, -0.1)]
    [InlineData(2, 0, 0.3)]
    [InlineData(Uneven, 90, 0)]
    public void A_pan_or_zoom_shows_no_false_object(double rate, float panPerSecond, float zoomPerSecond)
    {
        Matrix3x2 Camera(double t)
        {
            float moved = (float)Math.Clamp(t - 1, 0, 3);
            return Matrix3x2.CreateScale(1 + zoomPerSecond * moved, new Vector2(160, 120))
                * Matrix3x2.CreateTranslation(Math.Min(panPerSecond * moved, 78), 0);
        }

        // The walker keeps clear of the mirrored edges.
        Box[] Objects(double t) => t < 5 ? [] : [new Box(80 + 15 * (float)(t - 5), 90, 26, 50)];
        var looks = new Footage(8.1, Objects) { LooksPerSecond = rate, Light = Contrasty, Camera = Camera }.Watch();
        AssertRight(looks.Where(look => look.Seconds is < 5 or >= 7).Select(look => look.Believed), minIoU: 0.6);
    }

    [Theory]
    [InlineData(1, 0.02, 0)]
    [InlineData(5, 0.02, 0)]
    [InlineData(5, 0.02, 1)]
    [InlineData(5, 6, 0)]
    [InlineData(30, 6, 1)]
    [InlineData(Uneven, 0.15, 0.5)]
    [InlineData(Uneven, 2.2, 0)]
    public void A_parked_car_is_still_an_object_after_darkness_or_glare(double rate, double gain, double fadeSeconds)
    {
        double Light(double t, int x, int y, double level) =>
            16 + (level - 16) * double.Lerp(1, gain, Math.Clamp(Math.Min(t - 3.5, 8.5 - t) / (fadeSeconds + 1e-9), 0, 1));
        var looks = new Footage(11, t => Walker(Math.Min(t, 3))) { LooksPerSecond = rate, Light = Light }.Watch();
        AssertRight(looks.Where(look => look.Seconds > 8.5).Select(look => look.Believed));
        Assert.All(looks, look => Assert.All(look.Believed.Detections, d => Assert.True(d.Box.IoU(look.Objects[0]) > 0)));
    }

    [Fact]
    public void An_object_that_is_put_down_between_two_looks_is_believed_once_it_has_stood()
    {
        var looks = new Footage(6, t => t < 1 ? [] : [new Box(100, 100, 50, 40)]) { LooksPerSecond = 2 }.Watch();
        Assert.All(looks.Where(look => look.Seconds < 2), look => Assert.Empty(look.Believed.Detections));
        AssertRight(looks.Where(look => look.Seconds >= 3).Select(look => look.Believed));
    }

    [Fact]
    public void The_last_of_an_object_that_leaves_the_picture_starts_no_track()
    {
        var looks = new Footage(3, t => t > 0 ? [new Box(200 + 40 * (float)t, 90, 36, 64)] : []).Watch();
        var leaving = looks.Where(look => look.Objects is [{ X: > Width - 13 }] && look.Detections.Count > 0).ToList();
        Assert.NotEmpty(leaving);
        Assert.All(leaving, look => Assert.Empty(look.Believed.Detections));
    }

    /// <summary>Nothing is believed for five seconds. Then a walker comes, and is believed within two.</summary>
    private static void AssertOnlyTheWalker(double rate, Func<Footage, Footage> addTrouble)
    {
        var looks = addTrouble(new Footage(8.1, t => Walker(t - 4.5)) { LooksPerSecond = rate }).Watch();

        // A drop that touches the walker joins its box for that look.
        AssertRight(looks.Where(look => look.Seconds is < 5 or >= 7).Select(look => look.Believed), minIoU: 0.3);
    }

    private static double Square(double value) => value * value;

    private static double Contrasty(double t, int x, int y, double level) => 122 + 2 * (level - 122);

    /// <summary>Covers an ellipse with white.</summary>
    private static void Brighten(byte[] luma, double x, double y, double radiusX, double radiusY, double opacity)
    {
        for (int row = Math.Max(0, (int)(y - radiusY)); row < Math.Min(Height, y + radiusY); row++)
        {
            for (int column = Math.Max(0, (int)(x - radiusX)); column < Math.Min(Width, x + radiusX); column++)
            {
                bool isInside = Square((column - x) / radiusX) + Square((row - y) / radiusY) < 1;
                luma[row * Width + column] = (byte)double.Lerp(luma[row * Width + column], 230, isInside ? opacity : 0);
            }
        }
    }
}
