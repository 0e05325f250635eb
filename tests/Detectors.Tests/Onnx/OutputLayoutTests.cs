using Detectors.Onnx.Formats;

namespace Detectors.Tests.Onnx;

/// <summary>Formats other than one table of candidates. A score shows the level of the first plane that was fed.</summary>
public sealed class OutputLayoutTests : ModelTests
{
    private const float Red = 0.8f;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(80)]
    public void An_end_to_end_model_is_read_however_few_its_classes(int classes)
    {
        using var detector = Open(EndToEnd(classes, label: classes - 1));
        Assert.Equal(classes, detector.Classes.Count);
        AssertFinds(detector, new Box(32, 0, 128, 64), Red, detector.Classes[^1]);
    }

    [Theory]
    [InlineData("Yolox")]
    [InlineData("Yolov5")]
    [InlineData("Yolov8")]
    public void A_list_of_final_boxes_is_never_read_as_candidates(string asked)
    {
        var unsorted = new TestModel();
        float[] rows = [8, 16, 40, 32, 0.1f, 1, 20, 20, 50, 50, 0.9f, 0];
        rows.CopyTo(unsorted.Output("output0", 1, 300, 6).Fixed, 0);
        foreach (TestModel model in new[] { EndToEnd(2, label: 1), unsorted })
        {
            var error = Assert.Throws<InputException>(() => Open(model, new() { Format = Enum.Parse<ModelFormat>(asked) }));
            Assert.Contains("do not fit format", error.Message);
        }
    }

    [Fact]
    public void A_model_that_does_not_show_its_classes_needs_their_names_and_other_labels_are_dropped()
    {
        Assert.Contains("Set \"classNames\"", Assert.Throws<InputException>(() => Open(EndToEnd(null, label: 1))).Message);

        File.WriteAllLines(Scratch["two.txt"], ["cat", "dog"]);
        File.WriteAllLines(Scratch["one.txt"], ["cat"]);
        using var two = Open(options: new() { ClassNames = Scratch["two.txt"] });
        using var one = Open(options: new() { ClassNames = Scratch["one.txt"] });
        Assert.Equal("dog", Assert.Single(two.Detect(Orange)).Class);
        Assert.Empty(one.Detect(Orange));
    }

    [Fact]
    public void A_model_that_needs_no_NMS_keeps_overlapping_objects_and_loses_weak_duplicates()
    {
        var model = new TestModel { LabelCount = 1 };
        float[] rows = [8, 16, 40, 32, 0.9f, 0, 10, 16, 42, 32, 0.8f, 0, 9, 16, 41, 32, 0.15f, 0];
        rows.CopyTo(model.Output("output0", 1, 30, 6).Fixed, 0);
        using var detector = Open(model);
        Assert.Equal([0.9f, 0.8f], detector.Detect(Orange, Orange.Bounds, 1, CancellationToken.None).Select(d => d.Score));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(4, true)]
    [InlineData(80, false)]
    public void YoloNas_is_read_whatever_its_classes_and_the_order_of_its_outputs(int classes, bool scoresFirst)
    {
        using var detector = Open(TwoTables(classes, [8, 16, 40, 32], scoresFirst));
        AssertFinds(detector, new Box(32, 0, 128, 64), Red, detector.Classes[classes - 1]);
    }

    [Theory]
    [InlineData(new[] { 40f, 40, 16, 16 })] // A centre and a size.
    [InlineData(new[] { 0.1f, 0.1f, 0.5f, 0.5f })] // Shares of the picture.
    public void Scores_beside_boxes_of_another_kind_are_refused_rather_than_taken_for_YOLOX(float[] box) =>
        Assert.Contains("cannot be read", Assert.Throws<InputException>(() => Open(TwoTables(80, box))).Message);

    [Fact]
    public void Detr_gets_a_stretched_picture()
    {
        var model = new TestModel { TakesSize = true, LabelCount = 3 };
        model.Output("labels", 1, 10).Fixed[0] = 2;
        new float[] { 8, 16, 40, 32 }.CopyTo(model.Output("boxes", 1, 10, 4).Fixed, 0);
        model.Output("scores", 1, 10).PerPixel[0] = 1;
        using var detector = Open(model);
        AssertFinds(detector, new Box(32, 32, 128, 32), Red, "class2");
    }

    [Fact]
    public void A_second_input_is_refused_on_any_other_model()
    {
        var model = new TestModel { TakesSize = true };
        model.Output("output0", 1, TestModel.Cells, 85);
        Assert.Contains("labels, boxes and scores", Assert.Throws<InputException>(() => Open(model)).Message);
    }

    [Theory]
    [InlineData(false, 32, 16)]
    [InlineData(true, 0, 0)]
    public void Nanodet_gets_a_normalised_picture_and_measures_from_its_cells(bool isPlus, float x, float y)
    {
        // Cell (1, 1) of stride 16, with sides 1, 1, 2 and 1 strides away. Blue, 102, is normalised to -0.027.
        const int classes = 2, cell = 5;
        var model = new TestModel();
        (float[] Fixed, float[] PerPixel) scores = ([], []), distances = ([], []);
        var (score, firstBin) = (cell * classes + 1, cell * 32);
        if (isPlus)
        {
            scores = distances = model.Output("output", 1, TestModel.Cells + 1, classes + 32);
            score = (64 + cell) * (classes + 32) + 1;
            firstBin = score + 1;
        }

        foreach (int stride in isPlus ? [] : new[] { 8, 16, 32 })
        {
            int cells = 64 * 64 / (stride * stride);
            var tables = (
                model.Output($"cls_pred_stride_{stride}", 1, cells, classes),
                model.Output($"dis_pred_stride_{stride}", 1, cells, 32));
            (scores, distances) = stride == 16 ? tables : (scores, distances);
        }

        scores.Fixed[score] = 0.5f;
        scores.PerPixel[score] = 1;
        Array.ForEach([1, 8 + 1, 16 + 2, 24 + 1], bin => distances.Fixed[firstBin + bin] = 100);
        using var detector = Open(model);
        AssertFinds(detector, new Box(x, y, 192, 64), 0.473f, "class1");
    }

    private static void AssertFinds(IDetector detector, Box box, float score, string name)
    {
        Detection found = Assert.Single(detector.Detect(Orange));
        Assert.Equal(1, found.Box.IoU(box), 0.01);
        Assert.Equal(score, found.Score, 0.015);
        Assert.Equal(name, found.Class);
    }

    private static TestModel EndToEnd(int? classes, int label)
    {
        var model = new TestModel { LabelCount = classes };
        var (values, perPixel) = model.Output("output0", 1, 300, 6);
        new float[] { 8, 16, 40, 32, 0, label }.CopyTo(values, 0);
        perPixel[4] = 1;
        return model;
    }

    private static TestModel TwoTables(int classes, float[] box, bool scoresFirst = false)
    {
        var model = new TestModel();
        void AddScores() => model.Output("scores", 1, TestModel.Cells, classes).PerPixel[^1] = 1;
        void AddBoxes() => Enumerable.Repeat(box, TestModel.Cells).SelectMany(row => row).ToArray()
            .CopyTo(model.Output("boxes", 1, TestModel.Cells, 4).Fixed, 0);
        Array.ForEach<Action>(scoresFirst ? [AddScores, AddBoxes] : [AddBoxes, AddScores], add => add());
        return model;
    }
}
