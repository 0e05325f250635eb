using Pipeline.Engine.Batch;
using Pipeline.Evaluation.Reports;

namespace Pipeline.Evaluation.Experiments;

/// <summary>The page, and its main table for the terminal.</summary>
internal sealed record ExperimentResult(Report Report, Table Summary);

/// <summary>One of the paper's experiments.</summary>
/// <param name="UsesFaces">Whether it trains filters on faces, rather than running trackers on videos.</param>
internal sealed record Experiment(
    string Name, string Description, bool UsesFaces, Func<ExperimentSetup, RunContext, ExperimentResult> Run)
{
    public static IReadOnlyList<Experiment> All { get; } =
    [
        new("localization", "Six filters find an eye, against the number of training faces.", true, LocalizationExperiment.Run),
        new("support", "A 32x32 filter, trained on windows of 1 to 4 times its side.", true, SupportExperiment.Run),
        new("convergence", "ADMM against steepest descent on the same objective.", true, ConvergenceExperiment.Run),
        new("iterations", "Tracking error and speed for 1 to 64 ADMM iterations.", false, IterationsExperiment.Run),
        new("tracking", "All trackers, beside the figures that the paper prints.", false, TrackingExperiment.Run),
    ];
}
