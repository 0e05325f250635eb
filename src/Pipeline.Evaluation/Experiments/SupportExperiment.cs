using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Imaging;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Training;
using Pipeline.Evaluation.Reports;
using Pipeline.Numerics;
using Pipeline.Text;

namespace Pipeline.Evaluation.Experiments;

/// <summary>How much the surroundings of the pattern are worth: one small filter, trained on ever larger windows.</summary>
internal static class SupportExperiment
{
    private const int FilterSide = 32;

    /// <summary>D to 4D in halves. 112 has a factor that the FFT lacks, so 108 stands in for it.</summary>
    private static readonly int[] WindowSides = [32, 48, 64, 80, 96, 108, 128];

    public static ExperimentResult Run(ExperimentSetup setup, RunContext context)
    {
        var methods = setup.Choose<FilterTrainerFactory>("cflb");
        var faces = FaceSet.Load(setup, context);
        Trial[] trials = [.. methods.SelectMany(method => WindowSides.Select(side =>
            new Trial(method, new FaceExamples(faces.Options, FilterSide, side), new EyeErrors(faces.Options.Splits))))];
        var search = new EyeSearch(faces.Options, FilterSide);
        ValueMap[]? firstFilters = null;
        foreach ((int split, (Face[] training, Face[] test)) in faces.Splits().Index())
        {
            context.Progress($"split {split + 1}", (double)split / faces.Options.Splits);
            ValueMap[] filters = [.. trials.Select(trial => trial.Train(training, context.Cancellation))];
            Spectrum[] spectra = [.. filters.Select(search.Prepare)];
            firstFilters ??= filters;
            foreach (Face face in test)
            {
                search.Load(face);
                foreach ((Trial trial, Spectrum filter) in trials.Zip(spectra))
                {
                    trial.Errors.Splits[split].Add(search.Error(search.Find(filter)));
                }
            }
        }

        return Describe(faces, trials, firstFilters!, setup.SettingsNote);
    }

    private static ExperimentResult Describe(FaceSet faces, Trial[] trials, ValueMap[] filters, string settingsNote)
    {
        var table = new Table("Method", "Window", "Window over filter", "Shifts without wrapping", "Eyes found", "Deviation");
        foreach (Trial trial in trials)
        {
            double whole = Math.Pow((trial.Side - FilterSide + 1.0) / trial.Side, 2);
            table.Add(
                trial.Method.Name, Cell.Of(trial.Side), Cell.Of(trial.Ratio, "0.0"), Cell.Of(whole, "0.000"),
                Cell.Of(trial.Errors.Rate(), "0.000"), Cell.Of(trial.Errors.Deviation(), "0.000"));
        }

        Series[] lines = [.. trials.GroupBy(trial => trial.Method.Name)
            .Select((own, i) => new Series(own.Key, i, [.. own.Select(trial => (trial.Ratio, trial.Errors.Rate()))]))];
        var chart = new Chart("Against the window", new("Window's side over the filter's", 1, 4), new("Eyes found", 0, 1), lines);
        Report report = new Report("The size of the training window", faces.Description + settingsNote)
            .Heading($"A {FilterSide}x{FilterSide} filter")
            .Paragraph(
                $"Trained on windows around one eye of {Plural.Count(faces.TrainingCount, "face")}, and tested on the whole "
                + $"of the other faces. Means over {Plural.Count(faces.Options.Splits, "random split")}. "
                + "An eye is found if the highest peak is within 0.1 of the eye distance.")
            .Add(table)
            .Grid(420, chart with { ShowsPoints = true })
            .Heading("The first split's filters")
            .Grid(145, trials.Zip(filters, (trial, filter) =>
                new Picture($"{trial.Method.Name}, {trial.Side} px", MapPicture.Png(filter, MapColors.Signed))))
            .Csv("support.csv", table);
        return new ExperimentResult(report, table);
    }

    private sealed record Trial(Configured<FilterTrainerFactory> Method, FaceExamples Examples, EyeErrors Errors)
    {
        public int Side => Examples.Shape.WindowWidth;

        public double Ratio => (double)Side / FilterSide;

        public ValueMap Train(Face[] faces, CancellationToken cancellation)
        {
            cancellation.ThrowIfCancellationRequested();
            IFilterTrainer trainer = Method.Factory.Create(Method.Options, Examples.Shape);
            Array.ForEach(faces, face => trainer.Add(Examples.WindowOf(face), Examples.Label));
            return FilterTraining.Solve(trainer, Method.Name, Examples.Shape);
        }
    }
}
