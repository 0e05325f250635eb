using System.Numerics;
using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Plugins;
using Pipeline.Text;
using Plane = Pipeline.Abstractions.Plane;

namespace Pipeline.Engine.Training;

/// <summary>Learns a filter from labelled pictures, holding one picture at a time.</summary>
internal sealed record FilterTraining(
    LabeledPictures Labels, Configured<FilterTrainerFactory> Method, PatternLayout Layout, TrainingOptions Options)
{
    /// <summary>Beyond an 8K frame at a scale of 1, the detector would refuse such pictures too.</summary>
    private const double MaxCells = 36e6;

    /// <exception cref="InputException">A picture or a point is wrong, or there is nothing to learn.</exception>
    public (FilterFile Filter, Calibration Calibration) Run(string className, RunContext context)
    {
        ValueMap taps = Learn(context.Step(0, 2));
        var calibration = Calibration.Run(Labels, taps, Layout, context.Step(1, 2));
        var filter = new FilterFile(taps)
        {
            Method = Method.Name,
            Class = className,
            Width = Layout.Size.Width,
            Height = Layout.Size.Height,
            Scale = Layout.Scale,
            ContrastRadius = Layout.ContrastRadius,
            MinSidelobe = calibration.MinSidelobe,
            MinPsr = calibration.MinPsr,
        };
        return (filter, calibration);
    }

    /// <summary>Checks a plugin's answer before anything relies on it.</summary>
    public static ValueMap Solve(IFilterTrainer trainer, string method, FilterShape shape)
    {
        ValueMap taps = trainer.Solve();
        return (taps.Width, taps.Height, taps.Values.Length) == (shape.Pattern.Width, shape.Pattern.Height,
            taps.Width * taps.Height)
            && Array.TrueForAll(taps.Values.ToArray(), tap => MathF.Abs(tap) <= 1e9f)
            ? taps
            : throw new InvalidOperationException(
                $"The trainer \"{method}\" gave a filter of the wrong size, or one that is not finite.");
    }

    private ValueMap Learn(RunContext context)
    {
        IFilterTrainer trainer = Method.Factory.Create(Method.Options, Layout.Shape);
        var cutter = new ExampleCutter(Layout, Options);
        bool hasDetail = false;
        foreach ((int i, LabeledPicture picture) in Labels.Pictures.Index())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            context.Progress(Path.GetFileName(picture.Path), (double)i / Labels.Pictures.Count);
            Plane luma = Labels.Read(picture);
            if ((double)luma.Width * luma.Height * Layout.Scale * Layout.Scale > MaxCells)
            {
                throw new InputException(
                    $"{picture.Path}: {luma.Width}x{luma.Height} is too much to search. Give a smaller --scale.");
            }

            cutter.Show(trainer, luma, picture.Points);
            hasDetail = hasDetail || picture.Points.Any(point => !IsPlain(luma, point.At));
        }

        if (Labels.Points.All(point => Vector2.LessThanOrEqualAll(point.At, Vector2.One)))
        {
            throw new InputException($"{Labels.Path}: every x and y is between 0 and 1. Give pixels, not shares of the picture.");
        }

        return hasDetail
            ? Solve(trainer, Method.Name, Layout.Shape)
            : throw new InputException(
                $"{Labels.Path}: the pictures are one flat tone at every point. Check the points and --size.");
    }

    private bool IsPlain(Plane luma, Vector2 at)
    {
        Box area =
            Box.FromCenter(at.X, at.Y, Layout.Size.Width, Layout.Size.Height).Intersect(new Box(0, 0, luma.Width, luma.Height));
        byte tone = luma.Row((int)area.Y)[(int)area.X];
        return Enumerable.Range((int)area.Y, (int)area.Height)
            .All(y => !luma.Row(y).Slice((int)area.X, (int)area.Width).ContainsAnyExcept(tone));
    }
}
