using Pipeline.Engine.Batch;
using Pipeline.Engine.Imaging;
using Pipeline.Engine.Plugins;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Runs;

namespace Evaluation.Tests.Runs;

public sealed class TargetEvaluationTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly List<string> _warnings = [];

    [Fact]
    public void A_tracker_starts_on_the_first_label_and_results_are_in_the_labels_coordinates()
    {
        _folder.Write("a/a_gt.txt", "0,0,0,0\n11,21,8,8\n0,0,0,0\n11,21,8,8\n");
        _folder.Write("a/a_frames.txt", "2,5");

        TargetRun run = Evaluate(pictures: 8);

        Assert.Equal("0,0,0,0\n11,21,8,8\n15,21,8,8\n20,21,8,8\n", run.ToText());
        Assert.Equal((4.5, 2), (run.Score.MeanError, run.Speed.Frames));
        Assert.Empty(_warnings);
    }

    [Fact]
    public void Labels_for_part_of_the_frames_are_scored_with_a_warning()
    {
        _folder.Write("a/groundtruth.txt", "10,20,8,8\n10,20,8,8\n");

        Assert.Equal("10,20,8,8\n11,20,8,8\n", Evaluate(pictures: 5).ToText());
        Assert.Contains("2 rows for 5 frames", Assert.Single(_warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_damaged_picture_does_not_shift_the_rows_after_it()
    {
        _folder.Write("a/groundtruth.txt", "10,20,8,8\n0\n0\n0\n");

        Assert.Equal("10,20,8,8\n11,20,8,8\n11,20,8,8\n14,20,8,8\n", Evaluate(pictures: 4, damaged: 2).ToText());
        Assert.Contains("2.jpg", Assert.Single(_warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("10,20,8,8\n10,20,8,8\n10,20,8,8\n", "labels for 3 frames")]
    [InlineData("900,20,8,8\n10,20,8,8\n", "outside")]
    public void Labels_that_do_not_fit_the_video_are_refused(string labels, string cause)
    {
        string path = _folder.Write("a/groundtruth.txt", labels);

        string message = Assert.Throws<InputException>(() => Evaluate(pictures: 2)).Message;

        Assert.StartsWith(path, message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();

    private TargetRun Evaluate(int pictures, int damaged = -1)
    {
        Directory.CreateDirectory(_folder["a/img"]);
        byte[] jpeg = JpegEncoder.Encode(new TestScene(64, 48).Draw(0), new JpegOptions());
        for (int i = 0; i < pictures; i++)
        {
            File.WriteAllBytes(_folder[$"a/img/{i}.jpg"], i == damaged ? [] : jpeg);
        }

        var entrant = new NamedTracker(new Configured<TrackerFactory>(new Drifter()));
        var context = new RunContext { Warn = _warnings.Add };
        var results = TargetEvaluation.Run(
            DataSet.Load(_folder.Root).Targets, [entrant, entrant with { Name = "again" }], context, warmUp: false);
        Assert.Equal(results[0].Runs[0].Boxes, results[1].Runs[0].Boxes);
        return results[0].Runs[0];
    }

    private sealed class NoOptions;

    /// <summary>Moves right by the frame's index, so that its boxes show which frames it was given.</summary>
    private sealed class Drifter : TrackerFactory<NoOptions>, ITracker
    {
        public override string Name => "drifter";

        public override string Description => Name;

        public Sighting Locate(in Frame frame, Box predicted) =>
            new(predicted with { X = predicted.X + frame.Index }, 1, SightingStatus.Found);

        public void Learn(in Frame frame, Box box)
        {
        }

        protected override ITracker Start(NoOptions options, in Frame frame, Box box) => this;
    }
}
