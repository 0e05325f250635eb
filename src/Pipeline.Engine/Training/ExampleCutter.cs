using System.Numerics;
using Pipeline.Abstractions;
using Pipeline.Numerics;
using Plane = Pipeline.Abstractions.Plane;

namespace Pipeline.Engine.Training;

/// <summary>
/// Turns each labelled point of a picture into an example: the window around it, and the response wanted there.
/// </summary>
internal sealed class ExampleCutter(PatternLayout layout, TrainingOptions options)
{
    private readonly int _width = layout.Shape.WindowWidth, _height = layout.Shape.WindowHeight;
    private readonly ContrastWindow _window = new(layout.Shape.WindowWidth, layout.Shape.WindowHeight, layout.ContrastRadius);
    private readonly float[] _label = new float[layout.Shape.WindowWidth * layout.Shape.WindowHeight];
    private readonly float[] _peak = new float[layout.Shape.WindowWidth * layout.Shape.WindowHeight];

    private Vector2 Center => new(_width / 2, _height / 2);

    public void Show(IFilterTrainer trainer, in Plane picture, IReadOnlyList<LabeledPoint> points)
    {
        foreach (LabeledPoint point in points)
        {
            if (layout.ToOther is { } toOther)
            {
                Matrix3x2 toPicture = Alignment.Of(point, Center, Center + toOther * layout.Scale);
                var aligned = new Plane(Alignment.Warp(picture, toPicture, _width, _height), _width, _height, _width);
                Matrix3x2.Invert(toPicture, out Matrix3x2 toCells);
                trainer.Add(_window.Cut(aligned, new Box(0, 0, _width, _height)), Label(point, points, toCells));
            }
            else
            {
                var window = Box.FromCenter(point.At.X, point.At.Y, _width / layout.Scale, _height / layout.Scale);
                trainer.Add(_window.Cut(picture, window), Label(point, points, Matrix3x2.CreateScale(layout.Scale)));
            }
        }
    }

    /// <summary>
    /// A peak for every instance in the window, or the filter would learn to ignore its own pattern's neighbours.
    /// </summary>
    private float[] Label(LabeledPoint own, IReadOnlyList<LabeledPoint> points, Matrix3x2 toCells)
    {
        Array.Clear(_label);
        foreach (LabeledPoint point in points)
        {
            Vector2 shift = Vector2.TransformNormal(point.At - own.At, toCells);
            if (Vector2.LessThanAll(Vector2.Abs(shift), Center))
            {
                Windows.Gaussian(_peak, _width, _height, shift.X, shift.Y, (float)options.LabelDeviation);
                for (int i = 0; i < _label.Length; i++)
                {
                    _label[i] = float.MaxNative(_label[i], _peak[i]);
                }
            }
        }

        return _label;
    }
}
