using System.Drawing;
using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Training;
using Pipeline.Numerics;

namespace Pipeline.Evaluation.Experiments;

/// <summary>One method's results. All but <see cref="BySize"/> are for the largest training set.</summary>
internal sealed class LocalizationResult(string method, int sizes, int splits)
{
    public string Method => method;

    public EyeErrors[] BySize { get; } = [.. Enumerable.Range(0, sizes).Select(_ => new EyeErrors(splits))];

    /// <summary>On faces that are cut at random places: a search that favoured the eye's usual place would fail here.</summary>
    public EyeErrors Shifted { get; } = new(splits);

    public List<float> Psrs { get; } = [];

    /// <summary>The test faces on which the peak was at the other eye.</summary>
    public int OtherEyes { get; set; }

    /// <summary>From the first split.</summary>
    public ValueMap? Filter { get; set; }
}

/// <summary>The paper's first experiment: 64x64 filters look for one eye in aligned faces.</summary>
internal sealed class LocalizationExperiment
{
    public const int FilterSide = 64;

    private readonly FaceSet _faces;
    private readonly Configured<FilterTrainerFactory>[] _methods;
    private readonly FaceExamples _examples;
    private readonly EyeSearch _search;
    private readonly Random _random;

    /// <param name="sizes">The numbers of training faces, rising to all of a split's.</param>
    public LocalizationExperiment(FaceSet faces, Configured<FilterTrainerFactory>[] methods, int[] sizes)
    {
        _faces = faces;
        _methods = methods;
        Sizes = sizes;
        _examples = new FaceExamples(faces.Options, FilterSide);
        _search = new EyeSearch(faces.Options, FilterSide);
        _random = new Random(faces.Options.Seed);
        Results = [.. methods.Select(method => new LocalizationResult(method.Name, sizes.Length, faces.Options.Splits))];
    }

    public int[] Sizes { get; }

    public LocalizationResult[] Results { get; }

    public static ExperimentResult Run(ExperimentSetup setup, RunContext context)
    {
        var methods = setup.Choose<FilterTrainerFactory>("cflb", "mosse", "asef", "umace", "otf", "mace");
        var faces = FaceSet.Load(setup, context);
        int[] sizes =
            [.. Enumerable.Range(0, 11).Select(power => 1 << power).Where(size => size < faces.TrainingCount),
                faces.TrainingCount];
        var experiment = new LocalizationExperiment(faces, methods, sizes);
        experiment.Measure(context);
        return new LocalizationReport(faces, sizes, experiment.Results).Create(setup.SettingsNote);
    }

    public void Measure(RunContext context)
    {
        foreach ((int split, (Face[] training, Face[] test)) in _faces.Splits().Index())
        {
            List<Spectrum>[] filters = Train(training, context.Cancellation);
            foreach ((int i, Face face) in test.Index())
            {
                context.Cancellation.ThrowIfCancellationRequested();
                context.Step(split, _faces.Options.Splits).Progress($"split {split + 1}", (double)i / test.Length);
                Test(face, filters, split);
            }
        }
    }

    /// <summary>Each method's filter for each size. A larger training set includes the smaller ones.</summary>
    private List<Spectrum>[] Train(Face[] faces, CancellationToken cancellation)
    {
        IFilterTrainer[] trainers = [.. _methods.Select(method => method.Factory.Create(method.Options, _examples.Shape))];
        List<Spectrum>[] filters = [.. _methods.Select(_ => new List<Spectrum>())];
        for (int count = 1; count <= faces.Length; count++)
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<float> window = _examples.WindowOf(faces[count - 1]);
            for (int m = 0; m < trainers.Length; m++)
            {
                trainers[m].Add(window, _examples.Label);
                if (Sizes.Contains(count))
                {
                    ValueMap filter = FilterTraining.Solve(trainers[m], _methods[m].Name, _examples.Shape);
                    filters[m].Add(_search.Prepare(filter));
                    Results[m].Filter ??= count == faces.Length ? filter : null;
                }
            }
        }

        return filters;
    }

    private void Test(Face face, List<Spectrum>[] filters, int split)
    {
        _search.Load(face);
        foreach ((LocalizationResult result, List<Spectrum> bySize) in Results.Zip(filters))
        {
            Peak peak = default;
            for (int size = 0; size < bySize.Count; size++)
            {
                peak = _search.Find(bySize[size]);
                result.BySize[size].Splits[split].Add(_search.Error(peak));
            }

            result.Psrs.Add(_search.Psr(peak));
            result.OtherEyes += _search.Error(peak with { X = peak.X + Face.EyeDistance }) < 2 * EyeSearch.Threshold ? 1 : 0;
        }

        _search.Load(face, new Point(_random.Next(Face.Kept.Right - Face.Side + 1), _random.Next(Face.Kept.Top, 1)));
        foreach ((LocalizationResult result, List<Spectrum> bySize) in Results.Zip(filters))
        {
            result.Shifted.Splits[split].Add(_search.Error(_search.Find(bySize[^1])));
        }
    }
}
