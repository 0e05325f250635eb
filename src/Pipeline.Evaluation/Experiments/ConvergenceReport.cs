using Pipeline.Evaluation.Reports;
using Pipeline.Text;

namespace Pipeline.Evaluation.Experiments;

/// <summary>The page of <see cref="ConvergenceExperiment"/>.</summary>
internal static class ConvergenceReport
{
    /// <summary>Below this, the excess is the rounding of single precision.</summary>
    private const double LeastExcess = 1e-6;

    public static ExperimentResult Create(string subtitle, IReadOnlyList<SolverRun> runs)
    {
        int most = runs.Max(run => run.Pictures);
        var bySide = runs.GroupBy(run => run.FilterSide).ToList();
        Table summary = Times(runs.Where(run => run.Pictures == most));
        Report report = new Report("ADMM against steepest descent", subtitle)
            .Heading($"With {Plural.Count(most, "picture")}")
            .Paragraph(
                "Every solver gets the same pictures and lambda, starts from zero, and stops when it has gone 99.9% of the way "
                + "to the optimum. Descent has an exact line search. The paper's descent goes over the pictures at each step; "
                + "it can work on their summed spectra instead, as ADMM does, and takes the same steps either way. "
                + "Times are the best of up to five runs on one thread.")
            .Add(summary)
            .Heading("Time against the number of pictures")
            .Paragraph("The second row leaves out transforming the pictures, which every solver does once.")
            .Grid(420, bySide.Select(side => TimeChart(side, "in all", run => run.AddMilliseconds + run.SolveMilliseconds)))
            .Grid(420, bySide.Select(side => TimeChart(side, "iterations alone", run => run.SolveMilliseconds)))
            .Heading("Objective against iteration")
            .Paragraph(
                $"With {Plural.Count(most, "picture")}. The excess is the share of the way from a zero filter to the optimum "
                + "that is still to go, and the dotted line is where a solver stops.")
            .Grid(420, bySide.Select(side => StepChart(side, most, new("Objective"), step => step.Objective)))
            .Grid(420, bySide.Select(side => ExcessChart(side, most)))
            .Csv("times.csv", Times(runs))
            .Csv("objective.csv", Steps(runs));
        return new ExperimentResult(report, summary);
    }

    private static Chart TimeChart(IGrouping<int, SolverRun> side, string what, Func<SolverRun, double> time) => new(
        $"{side.Key}x{side.Key} filter, {what}",
        new("Pictures", 0),
        new("Time (ms)", IsLogarithmic: true),
        [.. side.GroupBy(run => run.Solver).Select((own, i) =>
            new Series(own.Key.Title, i, [.. own.Select(run => (run.Pictures + 0.0, time(run)))]))])
    {
        ShowsPoints = true,
    };

    private static Chart StepChart(
        IGrouping<int, SolverRun> side, int pictures, ChartAxis axis, Func<SolverStep, double> value) => new(
        $"{side.Key}x{side.Key} filter",
        new("Iterations", 1, IsLogarithmic: true),
        axis,
        [.. Traced(side).Where(run => run.Pictures == pictures).Select((run, i) =>
            new Series(Method(run), i, [.. run.Steps.Select(step => (step.Iterations + 0.0, value(step)))]))]);

    private static Chart ExcessChart(IGrouping<int, SolverRun> side, int pictures)
    {
        Chart chart = StepChart(side, pictures, new("Excess", LeastExcess, 1, true), step => Math.Max(LeastExcess, step.Excess));
        return chart with { Level = ConvergenceExperiment.Tolerance };
    }

    private static IEnumerable<SolverRun> Traced(IEnumerable<SolverRun> runs) => runs.Where(run => run.Solver != Solver.Descent);

    private static string Method(SolverRun run) => run.Solver == Solver.Admm ? run.Solver.Title : "descent";

    private static Table Times(IEnumerable<SolverRun> runs)
    {
        var table =
            new Table("Solver", "Filter side", "Pictures", "Iterations", "Transforming (ms)", "Iterating (ms)", "In all (ms)");
        foreach (SolverRun run in runs)
        {
            table.Add(
                run.Solver.Title, Cell.Of(run.FilterSide), Cell.Of(run.Pictures), Cell.Of(run.Iterations),
                Cell.Of(run.AddMilliseconds, "0.00"), Cell.Of(run.SolveMilliseconds, "0.00"),
                Cell.Of(run.AddMilliseconds + run.SolveMilliseconds, "0.00"));
        }

        return table;
    }

    private static Table Steps(IEnumerable<SolverRun> runs)
    {
        var table = new Table("solver", "filter", "pictures", "iterations", "objective", "excess");
        foreach (SolverRun run in Traced(runs))
        {
            foreach (SolverStep step in run.Steps)
            {
                table.Add(
                    Method(run), Cell.Of(run.FilterSide), Cell.Of(run.Pictures),
                    Cell.Of(step.Iterations), Cell.Of(step.Objective), Cell.Of(step.Excess));
            }
        }

        return table;
    }
}
