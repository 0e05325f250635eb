using System.Numerics;
using Detectors.Basic.Motion;
using Plane = Pipeline.Abstractions.Plane;

namespace Detectors.Tests.Motion;

/// <summary>What the detector reported at one time, beside what was there.</summary>
internal sealed record Look(double Seconds, Box[] Objects, IReadOnlyList<Detection> Detections)
{
    public bool IsRight(double minIoU = 0.75) => Detections.Count == Objects.Length
        && Objects.All(box => Detections.Any(detection => detection.Box.IoU(box) >= minIoU));

    /// <summary>The same look, with only the detections that could start a track.</summary>
    public Look Believed => this with { Detections = [.. Detections.Where(detection => detection.Score > Trail.UnprovenScore)] };

    public override string ToString() => $"At {Seconds:F2} s: [{string.Join("; ", Objects)}] seen as "
        + $"[{string.Join("; ", Detections.Select(d => $"{d.Box} at {d.Score:F2}"))}]";
}

/// <summary>A scene described over time in seconds, for the motion detector to watch.</summary>
internal sealed record Footage(double Seconds, Func<double, Box[]> Objects)
{
    /// <summary>Looks from 0.1 to 0.6 s apart.</summary>
    public const double Uneven = 0;

    public TestScene Scene { get; init; } = new();

    /// <summary>A number, or <see cref="Uneven"/>.</summary>
    public double LooksPerSecond { get; init; } = 10;

    public MotionOptions Options { get; init; } = new();

    /// <summary>From the time, a pixel's x and y, and its level: the level that the camera sees.</summary>
    public Func<double, int, int, double, double>? Light { get; init; }

    /// <summary>From the time: where the camera puts the scene in the picture. Beyond its edges, the scene is mirrored.</summary>
    public Func<double, Matrix3x2>? Camera { get; init; }

    /// <summary>From the time and the picture's levels, row by row: draws what flies before the lens.</summary>
    public Action<double, byte[]>? Overlay { get; init; }

    /// <summary>Enters at half a second, when the empty scene has been seen.</summary>
    public static Box[] Walker(double seconds) => seconds < 0.5 ? [] : [new Box(10 + 40 * (float)seconds, 90, 36, 64)];

    public List<Look> Watch(IDetector? detector = null, double startSeconds = 0)
    {
        detector ??= new MotionDetectorFactory().Create(Options);
        List<Look> looks = [];
        var steps = new Random(1);
        double time = 0;
        for (int i = 0; time < Seconds; i++)
        {
            Box[] objects = Objects(time);
            Frame drawn = Scene.Draw(i, objects);
            byte[] luma = drawn.Luma.Pixels.ToArray();
            for (int p = 0; Light is not null && p < luma.Length; p++)
            {
                luma[p] = byte.CreateSaturating(Light(time, p % Scene.Width, p / Scene.Width, luma[p]));
            }

            if (Camera?.Invoke(time) is { } camera)
            {
                luma = Film(luma, camera);
                objects = [.. objects.Select(box => Warp.Apply(box, camera))];
            }

            Overlay?.Invoke(time, luma);
            var plane = new Plane(luma, Scene.Width, Scene.Height, Scene.Width);
            var frame = new Frame(plane, drawn.ChromaU, drawn.ChromaV, i, TimeSpan.FromSeconds(startSeconds + time));
            looks.Add(new Look(time, objects, detector.Detect(frame)));
            time = LooksPerSecond == Uneven ? time + 0.1 + 0.5 * steps.NextDouble() : (i + 1) / LooksPerSecond;
        }

        return looks;
    }

    public static void AssertRight(IEnumerable<Look> looks, double minIoU = 0.75)
    {
        Assert.NotEmpty(looks);
        Look[] wrong = [.. looks.Where(look => !look.IsRight(minIoU)).Take(5)];
        Assert.True(wrong.Length == 0, string.Join<Look>('\n', wrong));
    }

    private byte[] Film(byte[] scene, Matrix3x2 camera)
    {
        static int Mirror(float at, int length) => length - 1 - Math.Abs(length - 1 - Math.Abs((int)MathF.Round(at)));
        Matrix3x2.Invert(camera, out var inverse);
        byte[] picture = new byte[scene.Length];
        for (int p = 0; p < picture.Length; p++)
        {
            var place = Vector2.Transform(new(p % Scene.Width, p / Scene.Width), inverse);
            picture[p] = scene[Mirror(place.Y, Scene.Height) * Scene.Width + Mirror(place.X, Scene.Width)];
        }

        return picture;
    }
}
