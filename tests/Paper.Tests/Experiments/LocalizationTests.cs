using Pipeline.Engine.Batch;
using Pipeline.Engine.Training;
using Pipeline.Evaluation.Experiments;
using Pipeline.Numerics;

namespace Paper.Tests.Experiments;

public sealed class LocalizationTests
{
    [Fact]
    public void With_400_training_faces_cflb_finds_at_least_78_percent_of_eyes_wherever_they_lie()
    {
        var setup = new ExperimentSetup(RealData.Require("eyes"), Installed.Catalog);
        var faces = FaceSet.Load(setup, new RunContext());
        var experiment = new LocalizationExperiment(faces, setup.Choose<FilterTrainerFactory>("cflb"), [400]);

        experiment.Measure(new RunContext());

        EyeErrors errors = experiment.Results[0].BySize[0];
        Assert.Equal(Enumerable.Repeat(500, 10), errors.Splits.Select(split => split.Count));
        Assert.InRange(errors.Rate(), 0.78, 1);
        Assert.InRange(experiment.Results[0].Shifted.Rate(), 0.78, 1);
    }

    [Fact]
    public void The_search_finds_a_moved_eye_and_does_not_lean_towards_the_usual_place_when_there_is_none()
    {
        var options = new FaceOptions();
        var examples = new FaceExamples(options, 64);
        IFilterTrainer trainer = Installed.Trainer("cflb", examples.Shape);
        for (int seed = 0; seed < 20; seed++)
        {
            trainer.Add(examples.WindowOf(FaceWith(seed, Belt.At(80, 48))), examples.Label);
        }

        var search = new EyeSearch(options, 64);
        Spectrum filter = search.Prepare(trainer.Solve());

        Assert.All([(16, 16), (112, 112), (20, 100), (64, 64)], ((int X, int Y) eye) =>
        {
            Peak peak = PeakOn(FaceWith(99, Belt.At(eye.X - 16, eye.Y + 8)));
            Assert.InRange(float.Hypot(peak.X - eye.X, peak.Y - eye.Y), 0, 0.5);
        });
        Assert.InRange(Enumerable.Range(100, 50).Count(seed => search.Error(PeakOn(FaceWith(seed))) < EyeSearch.Threshold), 0, 3);

        Peak PeakOn(Face face)
        {
            search.Load(face);
            return search.Find(filter);
        }
    }

    /// <summary>The paper's crop starts 24 rows down.</summary>
    private static Face FaceWith(int seed, params Box[] eyes) =>
        new(Belt.Draw(new TestScene(160, 152, seed), eyes).Luma, new LabeledPoint(1, new(96, 64), new(32, 64)));
}
