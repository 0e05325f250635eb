using System.Drawing;
using System.Numerics;
using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Training;
using Pipeline.Numerics;
using Plane = Pipeline.Abstractions.Plane;

namespace Pipeline.Evaluation.Experiments;

/// <summary>A face aligned as in the paper, with a margin so that windows can be centred on its eye.</summary>
internal sealed class Face(in Plane picture, LabeledPoint label)
{
    public const int Side = 128, EyeDistance = 64;

    /// <summary>The eye to find, in the paper's 128x128 crop. The other is to its left.</summary>
    public static readonly Point Eye = new(96, 40);

    /// <summary>What is kept, in the crop's coordinates.</summary>
    public static readonly Rectangle Kept = Rectangle.FromLTRB(0, Eye.Y - Side / 2, Eye.X + Side / 2, Side);

    private readonly byte[] _pixels = Alignment.Warp(
        picture,
        Matrix3x2.CreateTranslation(Kept.X, Kept.Y) * Alignment.Of(label, new(Eye.X, Eye.Y), new(Eye.X - EyeDistance, Eye.Y)),
        Kept.Width,
        Kept.Height);

    /// <summary>A square as a picture of its own: nothing around it can be seen.</summary>
    public Plane Crop(Point corner, int side = Side) =>
        new(_pixels.AsMemory((corner.Y - Kept.Y) * Kept.Width + corner.X - Kept.X), side, side, Kept.Width);
}

/// <summary>What a filter is trained on: a square window at one place in every face.</summary>
internal sealed class FaceExamples
{
    /// <summary>
    /// In the paper's crop a 64x64 filter ends at the right edge. It would learn that edge, and so where the eye lies in
    /// every test face. Training faces are therefore cut further to the right.
    /// </summary>
    private static readonly Point WholeFace = new(16, 0);

    private readonly Point _corner;
    private readonly ContrastWindow _window;

    /// <param name="windowSide">The side of a window around the eye; without it, the window is the whole face.</param>
    public FaceExamples(FaceOptions options, int filterSide, int? windowSide = null)
    {
        int side = windowSide ?? Face.Side;
        _corner = windowSide is null ? WholeFace : Face.Eye - new Size(side, side) / 2;
        _window = new ContrastWindow(side, side, (float)options.ContrastRadius);
        var filter = new Size(filterSide, filterSide);
        Shape = new FilterShape(side, side, new Rectangle(Face.Eye - (Size)_corner - filter / 2, filter));
        Label = new float[side * side];
        Windows.Gaussian(Label, side, side, 0, 0, (float)options.LabelDeviation);
    }

    public FilterShape Shape { get; }

    public float[] Label { get; }

    /// <summary>The next call overwrites it.</summary>
    public ReadOnlySpan<float> WindowOf(Face face) =>
        _window.Cut(face.Crop(_corner, Shape.WindowWidth), new Box(0, 0, Shape.WindowWidth, Shape.WindowHeight));
}

/// <summary>The faces of a data set, and their seeded splits.</summary>
internal sealed record FaceSet(IReadOnlyList<Face> Faces, FaceOptions Options)
{
    public int TrainingCount => Options.TrainingFaces ?? Math.Clamp(Faces.Count * 4 / 9, 1, 2000);

    public string Description => FormattableString.Invariant(
        $"{Faces.Count} faces aligned to {Face.Side}x{Face.Side}; seed {Options.Seed}; label deviation {Options.LabelDeviation}; ")
        + (Options.ContrastRadius > 0
            ? FormattableString.Invariant($"contrast normalised over a radius of {Options.ContrastRadius}.")
            : "each face normalised as a whole.");

    /// <exception cref="InputException">The labels have one eye only, a picture cannot be read, or there are too few.</exception>
    public static FaceSet Load(ExperimentSetup setup, RunContext context)
    {
        var labels = LabeledPictures.Load(setup.FaceLabels(), context.Warn);
        if (!labels.HasPairs)
        {
            throw new InputException($"{labels.Path}: faces are aligned by both eyes. Add the columns other_x and other_y.");
        }

        List<Face> faces = [];
        foreach (LabeledPicture picture in labels.Pictures)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            context.Progress("aligning faces", 0);
            Plane luma = labels.Read(picture);
            faces.AddRange(picture.Points.Select(point => new Face(luma, point)));
        }

        var set = new FaceSet(faces, setup.Faces);
        return set.TrainingCount < faces.Count ? set : throw new InputException(
            $"{labels.Path}: training on {set.TrainingCount} of {faces.Count} faces leaves none to test. "
            + "Add faces, or lower experiment.trainingFaces.");
    }

    public IEnumerable<(Face[] Training, Face[] Test)> Splits()
    {
        var random = new Random(Options.Seed);
        for (int i = 0; i < Options.Splits; i++)
        {
            Face[] order = [.. Faces];
            random.Shuffle(order);
            yield return (order[..TrainingCount], order[TrainingCount..]);
        }
    }
}
