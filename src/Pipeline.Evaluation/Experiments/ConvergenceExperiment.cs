using System.Diagnostics;
using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;

namespace Pipeline.Evaluation.Experiments;

/// <summary>A way to minimise the objective: a trainer, and the options that make it this way.</summary>
internal sealed record Solver(string Title, string Trainer, params (string Key, object Value)[] Options)
{
    public static Solver Admm { get; } = new("ADMM", "cflb");

    /// <summary>The paper's yardstick.</summary>
    public static Solver Descent { get; } = new("descent on the pictures", "descent", ("revisit", true));

    /// <summary>The same steps as <see cref="Descent"/>, with the advantage that the paper gives to ADMM alone.</summary>
    public static Solver DescentOnSums { get; } = new("descent on their sums", "descent", ("revisit", false));
}

/// <param name="Excess">The share of the way from a zero filter to the optimum that is still to go.</param>
internal readonly record struct SolverStep(int Iterations, double Objective, double Excess);

/// <summary>One solver on one problem. The times are for <see cref="Iterations"/> steps.</summary>
internal sealed record SolverRun(Solver Solver, int FilterSide, int Pictures, IReadOnlyList<SolverStep> Steps)
{
    /// <summary>The steps to convergence; null if it was not reached.</summary>
    public int? Iterations =>
        Steps.Where(step => step.Excess <= ConvergenceExperiment.Tolerance).Min(step => (int?)step.Iterations);

    public double AddMilliseconds { get; init; } = double.NaN;

    public double SolveMilliseconds { get; init; } = double.NaN;
}

/// <summary>
/// ADMM against steepest descent. Both get the same examples and lambda, start from zero, use the same FFT,
/// and stop at the same objective.
/// </summary>
internal sealed class ConvergenceExperiment(
    ExperimentSetup setup, FaceExamples examples, float[][] windows, CancellationToken cancellation)
{
    public const double Tolerance = 1e-3;

    private const int MaxIterations = 2000, ShownIterations = 100, Timings = 5;

    private static readonly int[] FilterSides = [32, 64];

    /// <summary>The shares of the training faces to run with; none stands for a single face.</summary>
    private static readonly int[] Sixteenths = [0, 1, 2, 4, 8, 12, 16];

    public static ExperimentResult Run(ExperimentSetup setup, RunContext context)
    {
        if (setup.Names.Count > 0)
        {
            throw new InputException("convergence always compares cflb with descent. Leave out --method.");
        }

        double[] lambdas =
            [.. setup.Choose<FilterTrainerFactory>(Solver.Admm.Trainer, Solver.Descent.Trainer).Select(Regularization)];
        if (lambdas[0] != lambdas[1])
        {
            throw new InputException("Both solvers need the same objective. Use --set trainer.regularization=VALUE.");
        }

        var faces = FaceSet.Load(setup, context);
        Face[] training = faces.Splits().First().Training;
        int[] counts = [.. Sixteenths.Select(part => Math.Max(1, training.Length * part / 16)).Distinct()];
        List<SolverRun> runs = [];
        foreach ((int i, int side) in FilterSides.Index())
        {
            var examples = new FaceExamples(faces.Options, side);
            float[][] windows = [.. training.Select(face => examples.WindowOf(face).ToArray())];
            foreach (int count in counts)
            {
                context.Step(i, FilterSides.Length).Progress($"{side}x{side}, {count} pictures", (double)count / training.Length);
                var problem = new ConvergenceExperiment(setup, examples, windows[..count], context.Cancellation);
                runs.AddRange(problem.CompareSolvers(lambdas[0], leastSteps: count == training.Length ? ShownIterations : 1));
            }
        }

        return ConvergenceReport.Create(faces.Description + setup.SettingsNote, runs);
    }

    private static double Regularization(Configured<FilterTrainerFactory> trainer) =>
        (double)OptionInfo.Of(trainer.Factory.OptionsType).Single(option => option.Key == "regularization")
            .Property.GetValue(trainer.Options)!;

    private SolverRun[] CompareSolvers(double regularization, int leastSteps)
    {
        var objective = new Objective(examples.Shape, windows, examples.Label, regularization);
        double least = new[] { Solver.Admm, Solver.DescentOnSums }.Min(
            solver => objective.Of(Train(solver, MaxIterations).Filter));
        List<SolverStep> admm = Trace(Solver.Admm), descent = Trace(Solver.DescentOnSums);
        return [Time(Solver.Admm, admm), Time(Solver.Descent, descent), Time(Solver.DescentOnSums, descent)];

        // Every count up to 20, and then in steps of a twentieth.
        List<SolverStep> Trace(Solver solver)
        {
            List<SolverStep> steps = [];
            bool GoesOn(int count) => count <= leastSteps || (count <= MaxIterations && steps[^1].Excess > Tolerance);
            for (int count = 1; GoesOn(count); count += 1 + count / 20)
            {
                double value = objective.Of(Train(solver, count).Filter);
                steps.Add(
                    new SolverStep(count, value, objective.AtZero > least ? (value - least) / (objective.AtZero - least) : 0));
            }

            return steps;
        }
    }

    /// <summary>The quickest of several runs is the one that the compiler and other programs disturbed least.</summary>
    private SolverRun Time(Solver solver, List<SolverStep> steps)
    {
        var run = new SolverRun(solver, examples.Shape.Pattern.Width, windows.Length, steps);
        if (run.Iterations is not { } iterations)
        {
            return run;
        }

        List<(ValueMap Filter, TimeSpan Add, TimeSpan Solve)> times = [];
        for (long start = Stopwatch.GetTimestamp(); times.Count < Timings && Stopwatch.GetElapsedTime(start).TotalSeconds < 1;)
        {
            times.Add(Train(solver, iterations));
        }

        return run with
        {
            AddMilliseconds = times.Min(time => time.Add.TotalMilliseconds),
            SolveMilliseconds = times.Min(time => time.Solve.TotalMilliseconds),
        };
    }

    private (ValueMap Filter, TimeSpan Add, TimeSpan Solve) Train(Solver solver, int iterations)
    {
        cancellation.ThrowIfCancellationRequested();
        var method = setup.Configure<FilterTrainerFactory>(solver.Trainer, [.. solver.Options, ("iterations", iterations)]);
        IFilterTrainer trainer = method.Factory.Create(method.Options, examples.Shape);
        long start = Stopwatch.GetTimestamp();
        Array.ForEach(windows, window => trainer.Add(window, examples.Label));
        long added = Stopwatch.GetTimestamp();
        ValueMap filter = trainer.Solve();
        return (filter, Stopwatch.GetElapsedTime(start, added), Stopwatch.GetElapsedTime(added));
    }
}
