using System.Globalization;
using Pipeline.Engine.Batch;
using Pipeline.Evaluation.Experiments;
using Pipeline.Evaluation.Reports;

namespace Paper.Tests.Experiments;

public sealed class ExperimentTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_command_writes_a_page_that_needs_no_other_file_and_the_same_numbers_for_the_same_seed()
    {
        WriteFaces();

        ProcessResult result = ChildProcess.Cfltrack(
            "experiment", "localization", "--data", _folder.Root, "--report", _folder["out"], "--set", "experiment.splits=2")
            .EnsureSuccess();

        string page = File.ReadAllText(_folder["out/index.html"]), numbers = File.ReadAllText(_folder["out/summary.csv"]);
        Assert.All(["cflb", "mosse", "asef", "umace", "otf", "mace"], method => Assert.Contains($"\n{method} ", result.Output));
        Assert.DoesNotMatch("src=\"(?!data:)", page);
        Assert.Contains("data:image/png", page);
        Assert.Equal(1, Number(Rows(numbers).First()[1]));
        Assert.Equal(numbers, Run("localization", Setup).Summary.ToCsv());
        Assert.NotEqual(numbers, Run("localization", Setup with { Faces = new() { Splits = 2, Seed = 2 } }).Summary.ToCsv());
    }

    [Fact]
    public void Support_trains_on_each_window_from_one_to_four_filters()
    {
        WriteFaces();

        string[][] rows = [.. Rows(Run("support", Setup).Summary.ToCsv())];

        Assert.Equal([32, 48, 64, 80, 96, 108, 128], rows.Select(row => Number(row[1])));
        Assert.All(rows, row => Assert.InRange(Number(row[4]), 0.9, 1));
    }

    [Fact]
    public void Convergence_takes_every_solver_to_the_same_objective_for_both_filter_sizes()
    {
        WriteFaces();

        Run("convergence", Setup with { Faces = new() { TrainingFaces = 1 } }).Report.Save(_folder["out"]);

        string[][] times = [.. Rows(File.ReadAllText(_folder["out/times.csv"]))];
        Assert.Equal(6, times.Length);
        Assert.All(times, row => Assert.InRange(Number(row[3]), 2, 2000));
        var last = Rows(File.ReadAllText(_folder["out/objective.csv"]))
            .GroupBy(row => (row[0], row[1])).Select(own => own.Last()).ToList();
        Assert.Equal(4, last.Count);
        Assert.All(last, row => Assert.InRange(Number(row[5]), -1e-5, ConvergenceExperiment.Tolerance));
    }

    [Fact]
    public void Tracking_shows_the_papers_figures_beside_ours_and_iterations_varies_the_solver()
    {
        Directory.CreateDirectory(_folder["paper/Girl"]);
        File.WriteAllLines(
            _folder["paper/Girl/groundtruth_rect.txt"], Enumerable.Range(0, 8).Select(i => SwayingTarget.BoxAt(i).ToString()));
        new TestScene().WriteVideo(_folder["paper/Girl/video.mp4"], 8, i => [SwayingTarget.BoxAt(i)]);

        ExperimentResult tracking = Run("tracking", Setup with { Names = ["mosse"] });
        string[][] iterations = [.. Rows(Run("iterations", Setup).Summary.ToCsv())];

        Assert.Matches(@"mosse,Girl,1,.*,0\.82,14,\r", tracking.Summary.ToCsv());
        Assert.Contains("missing here: faceocc, faceocc2, sylv,", tracking.Report.ToHtml());
        Assert.Equal([1, 2, 4, 8, 16, 32, 64], iterations.Select(row => Number(row[0])));
        Assert.NotEqual(iterations[0][2], iterations[^1][2]);
    }

    // The paper's own row of means checks the copying of its table.
    [Theory]
    [InlineData("cflb", 0.97, 8)]
    [InlineData("mosse", 0.80, 11)]
    [InlineData("kmosse", 0.84, 12)]
    [InlineData("mil", 0.72, 16)]
    [InlineData("struck", 0.91, 12)]
    [InlineData("oab", 0.53, 31)]
    [InlineData("semiboost", 0.62, 29)]
    [InlineData("frag", 0.51, 37)]
    public void The_papers_figures_average_to_its_printed_means(string tracker, double precision, double error)
    {
        string[] videos = PaperTable.MissingFrom([]);

        Assert.Equal(precision, videos.Average(video => PaperTable.Figures.Find(tracker, video, Measure.Precision))!.Value, 0.01);
        Assert.Equal(error, videos.Average(video => PaperTable.Figures.Find(tracker, video, Measure.Error))!.Value, 1.0);
    }

    [Fact]
    public void An_option_goes_to_every_plugin_unless_it_names_one()
    {
        ExperimentSetup setup = Setup with { Settings = [new("asef.regularization", "3"), new("regularization", "2")] };

        Assert.Equal(
            [Installed.Plugin<FilterTrainerFactory>("asef", "regularization=3"),
             Installed.Plugin<FilterTrainerFactory>("otf", "regularization=2")],
            setup.Choose<FilterTrainerFactory>("asef", "otf"));
    }

    [Theory]
    [InlineData("support", "mosse.regularization", "\"mosse\", which does not run here")]
    [InlineData("convergence", "cflb.regularization", "the same objective")]
    [InlineData("localization", "cflb.iterations", "no labels.csv")]
    [InlineData("tracking", "cflb.iterations", "no labelled sequence")]
    public void Wrong_options_or_data_are_refused_before_any_work(string name, string key, string message) =>
        Assert.Contains(
            message, Assert.Throws<InputException>(() => Run(name, Setup with { Settings = [new(key, "7")] })).Message);

    private ExperimentSetup Setup => new(_folder.Root, Installed.Catalog) { Faces = new() { Splits = 2 } };

    private static ExperimentResult Run(string name, ExperimentSetup setup) =>
        Experiment.All.Single(experiment => experiment.Name == name).Run(setup, new RunContext());

    private static IEnumerable<string[]> Rows(string csv) => csv.TrimEnd().Split("\r\n").Skip(1).Select(line => line.Split(','));

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    /// <summary>Two unlike patches stand in for the eyes.</summary>
    private void WriteFaces()
    {
        Directory.CreateDirectory(_folder["eyes"]);
        List<string> rows = ["image,x,y,other_x,other_y"];
        for (int i = 0; i < 9; i++)
        {
            Belt.Save(
                _folder[$"eyes/{i}.png"], Belt.Draw(new TestScene(180, 160, i), [Belt.At(90 + i, 40)], Belt.At(26 + i, 40)).Luma);
            rows.Add($"{i}.png,{106 + i},56,{42 + i},56");
        }

        _folder.Write("eyes/labels.csv", string.Join('\n', rows));
    }
}
