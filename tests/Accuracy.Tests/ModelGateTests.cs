using Pipeline.Text;

namespace Accuracy.Tests;

/// <summary>YOLOX-nano with the default settings. The floors lie just under the means of disturbed runs.</summary>
public sealed class ModelGateTests(ITestOutputHelper output) : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Auto_beats_ByteTrack_on_a_third_of_the_models_work_and_takes_no_signpost_for_a_person()
    {
        SceneScore mean = Report(ModelScenes.Evaluate("--every", "auto", "--results", _folder.Root));

        AssertAtLeast(mean, hota: 47, mota: 49, idf1: 63);
        Assert.InRange(mean.Load, 0.05, 1.0 / 3);
        var signpost = new Box(31, 110, 17, 30);
        Assert.DoesNotContain(
            MotFile.Read(_folder["cflb-hog/PETS09-S2L1.txt"]).Where(row => row.Box.IoU(signpost) > 0.3).CountBy(row => row.Id),
            frames => frames.Value > 14);
    }

    [Fact]
    public void A_detection_on_every_frame_holds_its_scores() =>
        AssertAtLeast(Report(ModelScenes.Evaluate("--every", "1")), hota: 52, mota: 55, idf1: 68);

    [Fact]
    public void People_in_a_corner_of_a_large_picture_are_tracked_about_as_well_as_on_their_own()
    {
        const int Frames = 200;
        ModelScenes.CopyPets(_folder["far"], Frames, inLargeFrame: true);
        ModelScenes.CopyPets(_folder["near"], Frames, inLargeFrame: false);

        List<SceneScore> scores = ModelScenes.EvaluateFolder(_folder.Root, ModelScenes.People, "--every", "auto");

        Report(scores);
        Assert.InRange(scores[0].Hota / scores[1].Hota, 0.85, 2);
    }

    private static void AssertAtLeast(SceneScore mean, double hota, double mota, double idf1) => Assert.Multiple(
        () => Assert.InRange(mean.Hota, hota, 100),
        () => Assert.InRange(mean.Mota, mota, 100),
        () => Assert.InRange(mean.Idf1, idf1, 100));

    private SceneScore Report(List<SceneScore> scores)
    {
        var mean = SceneScore.Mean(scores);
        scores.Append(mean).ToList().ForEach(score => output.WriteLine($"{score.Name}: {score}, load {score.Load:0.00}"));
        return mean;
    }
}
