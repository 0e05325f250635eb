using System.Numerics;
using Pipeline.Engine.Training;
using Plane = Pipeline.Abstractions.Plane;

namespace Paper.Tests.Training;

public sealed class FilterTrainingTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("image,x,y\n", "no labelled point")]
    [InlineData("image,x,y\n0.png,5,5\nmissing.png,5,5", "line 3: there is no picture \"missing.png\"")]
    [InlineData("image,x,y\ne\u0301.png,5,5", "its accents")]
    [InlineData("image,x,y\nlabels.csv,5,5", "not a picture")]
    [InlineData("image,x,y\n0.png,-1,5", "line 2: the point -1,5 is outside")]
    [InlineData("image,x,y\n0.png,0.25,0.5\n1.png,0.5,0.5", "not shares")]
    [InlineData("image,x,y\nflat.png,20,20", "one flat tone")]
    [InlineData("image,x,y,other_x,other_y\n0.png,5,5,5,5", "line 2: the two points")]
    public void Labels_that_cannot_teach_anything_are_refused(string text, string message)
    {
        Belt.WriteLabels(_folder);
        Belt.Save(_folder["flat.png"], new Plane(new byte[40 * 40], 40, 40, 40));

        var error = Assert.Throws<InputException>(() => Belt.Train(_folder, labelsPath: _folder.Write("labels.csv", text)));

        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void A_scale_that_leaves_too_few_cells_is_refused() =>
        Assert.Contains("--scale", Assert.Throws<InputException>(() => Belt.Train(_folder, scale: 0.1f)).Message);

    [Fact]
    public void Rows_of_one_picture_join_however_its_path_is_spelt_and_empty_rows_are_reported()
    {
        _folder.Write("img/a.png", "");
        List<string> warnings = [];

        var labels = LabeledPictures.Load(
            _folder.Write("labels.csv", "image,x,y\nimg/a.png,1,2\nimg/b.png,NaN,NaN\n.\\img\\a.png,3,4"), warnings.Add);

        Assert.Equal([2, 4], Assert.Single(labels.Pictures).Points.Select(point => point.Line));
        Assert.Contains("line 3", Assert.Single(warnings));
    }

    [Fact]
    public void An_example_has_a_peak_for_every_instance_in_its_window()
    {
        var layout = new PatternLayout(new(16, 16), 0.5f, new FilterShape(24, 24, new(8, 8, 8, 8)), 2, null);
        var recorder = new Recorder();

        new ExampleCutter(layout, new TrainingOptions()).Show(
            recorder, new TestScene().Draw(
                0).Luma, [new(1, new(50, 50), null), new(2, new(66, 38), null), new(3, new(98, 70), null)]);

        Assert.Equal([[0, 18 * 24 + 8], [0, 6 * 24 + 16], [0]], recorder.Peaks);
    }

    [Fact]
    public void With_second_points_turned_and_enlarged_pictures_teach_the_pattern_as_it_usually_lies()
    {
        Plane upright = Belt.Draw(new TestScene(), [Belt.At(144, 104)]).Luma;
        var center = new Vector2(160, 120);
        List<string> rows = ["image,x,y,other_x,other_y"];
        foreach ((int i, (float turn, float zoom)) in new[] { (0.9f, 0.7f), (-0.9f, 2f), (0.6f, 1f), (-0.6f, 1f) }.Index())
        {
            Matrix3x2 move = Matrix3x2.CreateRotation(turn, center) * Matrix3x2.CreateScale(zoom, center);
            Matrix3x2.Invert(move, out Matrix3x2 back);
            Belt.Save(_folder[$"{i}.png"], new Plane(Alignment.Warp(upright, back, 320, 240), 320, 240, 320));
            Vector2 other = Vector2.Transform(center + new Vector2(0, 30), move);
            rows.Add(FormattableString.Invariant($"{i}.png,160,120,{other.X},{other.Y}"));
        }

        IDetector detector =
            Installed.Detector(Belt.Train(_folder, labelsPath: _folder.Write("labels.csv", string.Join('\n', rows))));

        Detection best = detector.Detect(Belt.Draw(new TestScene(), [Belt.At(30, 170)]))[0];
        Assert.InRange(best.Box.DistanceTo(Belt.At(30, 170)), 0, 0.5);
        Assert.InRange(best.Score, 0.8, 1);
    }

    [Theory]
    [InlineData(new[] { 30f, 40 }, new[] { 3f, 6 }, 9)]
    [InlineData(new[] { 30f, 40 }, new float[0], 6.7)]
    [InlineData(new[] { 3.75f, 4 }, new[] { 3f }, 3.7)]
    [InlineData(new[] { 1f, 2 }, new[] { 0.5f }, 3)]
    [InlineData(new[] { 0f, 4, 8, 9, 10 }, new[] { 4.5f, 5, 6.125f, 20 }, 7)]
    [InlineData(new[] { 0f }, new[] { 3f }, 4.5)]
    public void The_threshold_clears_the_false_peaks_and_leaves_room_for_weaker_instances(
        float[] hits, float[] others, float wanted) =>
        Assert.Equal(wanted, new Calibration(1, 1, hits, others).MinPsr, 0.01f);

    private sealed class Recorder : IFilterTrainer
    {
        public List<int[]> Peaks { get; } = [];

        public void Add(ReadOnlySpan<float> window, ReadOnlySpan<float> label) =>
            Peaks.Add([.. label.ToArray().Index().Where(cell => cell.Item == 1).Select(cell => cell.Index)]);

        public ValueMap Solve() => throw new NotSupportedException();
    }
}
