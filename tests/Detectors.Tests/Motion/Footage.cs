using Detectors.Basic.Motion;

namespace Detectors.Tests.Motion;

/// <summary>What the detector reported at one time, beside what was there.</summary>
internal sealed record Look(double Seconds, Box[] Objects, IReadOnlyList<Detection> Detections)
{
    public bool IsRight(double minIoU = 0.75) => Detections.Count == Objects.Length
        && Objects.All(box => Detections.Any(detection => detection.Box.IoU(box) >= minIoU));

    public override string ToString() =>
        $"At {Seconds:F2} s: [{string.Join("; ", Objects)}] seen as [{string.Join("; ", Detections.Select(d => d.Box))}]";
}

/// <summary>A scene described over time in seconds, for the motion detector to watch.</summary>
internal sealed record Footage(double Seconds, Func<double, Box[]> Objects)
{
    public TestScene Scene { get; init; } = new();

    public double LooksPerSecond { get; init; } = 10;

    public MotionOptions Options { get; init; } = new();

    /// <summary>From the time, a pixel's x and y, and its level: the level that the camera sees.</summary>
    public Func<double, int, int, double, double>? Light { get; init; }

    /// <summary>Enters at half a second, when the empty scene has been seen.</summary>
    public static Box[] Walker(double seconds) => seconds < 0.5 ? [] : [new Box(10 + 40 * (float)seconds, 90, 36, 64)];

    public List<Look> Watch(IDetector? detector = null, double startSeconds = 0)
    {
        detector ??= new MotionDetectorFactory().Create(Options);
        List<Look> looks = [];
        for (int i = 0; i < Seconds * LooksPerSecond; i++)
        {
            double time = i / LooksPerSecond;
            Box[] objects = Objects(time);
            Frame drawn = Scene.Draw(i, objects);
            byte[] luma = drawn.Luma.Pixels.ToArray();
            for (int p = 0; Light is not null && p < luma.Length; p++)
            {
                luma[p] = byte.CreateSaturating(Light(time, p % Scene.Width, p / Scene.Width, luma[p]));
            }

            var plane = new Plane(luma, Scene.Width, Scene.Height, Scene.Width);
            var frame = new Frame(plane, drawn.ChromaU, drawn.ChromaV, i, TimeSpan.FromSeconds(startSeconds + time));
            looks.Add(new Look(time, objects, detector.Detect(frame)));
        }

        return looks;
    }
}
