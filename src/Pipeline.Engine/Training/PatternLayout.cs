using System.Drawing;
using System.Numerics;
using Pipeline.Abstractions;
using Pipeline.Numerics;
using Pipeline.Text;

namespace Pipeline.Engine.Training;

/// <summary>How a pattern in the pictures maps to a filter's cells.</summary>
/// <param name="Size">The pattern, in pixels.</param>
/// <param name="Scale">Cells per pixel.</param>
/// <param name="ContrastRadius">In cells.</param>
/// <param name="ToOther">The usual step from a point to its second point, in pixels, if the labels have pairs.</param>
internal sealed record PatternLayout(SizeF Size, float Scale, FilterShape Shape, float ContrastRadius, Vector2? ToOther)
{
    /// <summary>
    /// The side of a pattern that nothing is known about, and the most that the default scale leaves of a larger one.
    /// </summary>
    public const int UsualSide = 48;

    private const int MinSide = 8;

    /// <exception cref="InputException">The filter would be too small or too large.</exception>
    public static PatternLayout Of(LabeledPictures labels, SizeF? size, float? scale, TrainingOptions options)
    {
        Vector2? toOther = labels.HasPairs ? UsualStep([.. labels.Points.Select(point => point.Other!.Value - point.At)]) : null;
        float side = MathF.Max(MinSide, MathF.Round(toOther?.Length() ?? UsualSide));
        SizeF pattern = size ?? new SizeF(side, side);
        float cells = scale ?? Math.Clamp(UsualSide / MathF.Sqrt(pattern.Width * pattern.Height), 0.001f, 1);
        (float width, float height) = (MathF.Round(pattern.Width * cells), MathF.Round(pattern.Height * cells));
        if (MathF.Min(width, height) < MinSide || MathF.Max(width, height) > FilterFile.MaxSide)
        {
            throw new InputException(FormattableString.Invariant(
                $"A pattern of {pattern.Width}x{pattern.Height} at scale {cells:0.###} makes a filter of {width}x{height} cells, ")
                + $"and its sides must be {MinSide} to {FilterFile.MaxSide}. Change --size or --scale.");
        }

        var filter = new Size(NearestSide(width), NearestSide(height));
        var window = new Size(EvenSide(filter.Width * options.WindowScale), EvenSide(filter.Height * options.WindowScale));
        var shape = new FilterShape(window.Width, window.Height, new Rectangle((Point)((window - filter) / 2), filter));
        double radius = options.ContrastRadius ?? Math.Min(32, Math.Round(Math.Sqrt(filter.Width * filter.Height) / 6, 1));
        return new PatternLayout(pattern, cells, shape, (float)radius, toOther);
    }

    /// <summary>The next side that <see cref="FilterShape"/> allows.</summary>
    private static int EvenSide(double cells) => 2 * RealFft2D.NextSize((int)Math.Ceiling(cells / 2));

    private static int NearestSide(float cells) =>
        Enumerable.Range(MinSide, FilterFile.MaxSide).Select(side => EvenSide(side)).MinBy(side => MathF.Abs(side - cells));

    /// <summary>The mean direction at the median length, so that the filter fits the pictures as they mostly are.</summary>
    private static Vector2 UsualStep(Vector2[] steps)
    {
        Vector2 direction = steps.Select(Vector2.Normalize).Aggregate(Vector2.Add);
        float length = steps.Select(step => step.Length()).Order().ElementAt(steps.Length / 2);
        return length * Vector2.Normalize(direction.Length() > 0.001f ? direction : steps[0]);
    }
}
