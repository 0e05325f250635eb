using Pipeline.Engine.Batch;
using Pipeline.Engine.Training;

namespace Paper.Tests.Training;

/// <summary>Runs alone, since it weighs the whole heap.</summary>
[CollectionDefinition(nameof(TrainingMemoryTests), DisableParallelization = true)]
[Collection(nameof(TrainingMemoryTests))]
public sealed class TrainingMemoryTests
{
    // Keeping 80 pictures would take 7 MB, and keeping their windows 6 MB. Descent keeps more, and shows that this is seen.
    [Theory]
    [InlineData("cflb", false)]
    [InlineData("descent", true)]
    public void The_live_heap_grows_with_the_pictures_only_for_a_method_that_keeps_them(string method, bool keeps)
    {
        using var folder = new ScratchFolder();
        Belt.Save(folder["picture.png"], Belt.Draw(new TestScene(256, 256), [Belt.At(100, 100)]).Luma);
        var names = Enumerable.Range(0, 90).Select(i => File.CreateSymbolicLink(folder[$"{i}.png"], "picture.png").Name);
        var labels = LabeledPictures.Load(
            folder.Write("labels.csv", string.Concat(names.Select(n => $"{n},116,116\n"))), Assert.Fail);
        var options = new TrainingOptions();
        var trainer = Installed.Plugin<FilterTrainerFactory>(method, "iterations=1");
        List<long> heaps = [];

        new FilterTraining(labels, trainer, PatternLayout.Of(labels, null, null, options), options)
            .Run("crate", new RunContext { Progress = Weigh });

        Assert.Equal(keeps, heaps[1] - heaps[0] > 2 << 20);

        void Weigh(string picture, double? done)
        {
            if (picture is "9.png" or "89.png")
            {
                heaps.Add(GC.GetTotalMemory(forceFullCollection: true));
            }
        }
    }
}
