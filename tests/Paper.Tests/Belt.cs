using Pipeline.Engine.Batch;
using Pipeline.Engine.Imaging;
using Pipeline.Engine.Training;

namespace Paper.Tests;

/// <summary>A fixed camera's view of like crates, and of one other thing.</summary>
internal static class Belt
{
    public const int Side = 32;

    private static readonly Frame Textures =
        new TestScene(2 * Side, Side).Draw(0, new Box(0, 0, Side, Side), new Box(Side, 0, Side, Side));

    /// <summary>The boxes lie on whole pixels.</summary>
    public static Frame Draw(TestScene scene, IEnumerable<Box> crates, Box? stranger = null)
    {
        byte[] pixels = new byte[Frame.PackedLength(scene.Width, scene.Height)];
        pixels.AsSpan().Fill(128);
        scene.Draw(0).Luma.Pixels.CopyTo(pixels);
        foreach (Box crate in crates)
        {
            Paste(crate, 0);
        }

        if (stranger is { } box)
        {
            Paste(box, Side);
        }

        return Frame.FromPacked(pixels, scene.Width, scene.Height, 0, TimeSpan.Zero);

        void Paste(Box place, int column)
        {
            for (int y = 0; y < Side; y++)
            {
                Textures.Luma.Row(y).Slice(column, Side).CopyTo(pixels.AsSpan(((int)place.Y + y) * scene.Width + (int)place.X));
            }
        }
    }

    public static Box At(int x, int y) => new(x, y, Side, Side);

    public static void Save(string path, Plane luma) => File.WriteAllBytes(
        path, MapPicture.Png(
            new ValueMap(luma.Width, luma.Height, Array.ConvertAll(luma.Pixels.ToArray(), pixel => (float)pixel))));

    /// <summary>
    /// Four pictures of different sizes with two crates each, one of them next to the other. Returns the labels' path.
    /// </summary>
    public static string WriteLabels(ScratchFolder folder)
    {
        List<string> rows = ["image,x,y"];
        for (int i = 0; i < 4; i++)
        {
            Box[] crates = [At(4 + 25 * i, 10 + 17 * i), At(44 + 31 * i, 18 + 9 * i)];
            Save(folder[$"{i}.png"], Draw(new TestScene(181 + 20 * i, 120 + i), crates).Luma);
            rows.AddRange(crates.Select(crate => FormattableString.Invariant($"{i}.png,{crate.CenterX},{crate.CenterY}")));
        }

        return folder.Write("labels.csv", string.Join('\n', rows));
    }

    /// <summary>Trains as the command does, and returns the filter's path.</summary>
    public static string Train(ScratchFolder folder, string method = "cflb", float? scale = null, string? labelsPath = null)
    {
        var labels = LabeledPictures.Load(labelsPath ?? WriteLabels(folder), Assert.Fail);
        var options = new TrainingOptions();
        var layout = PatternLayout.Of(labels, new(Side, Side), scale, options);
        var training = new FilterTraining(labels, Installed.Plugin<FilterTrainerFactory>(method), layout, options);
        return folder.Write("crate.filter", training.Run("crate", new RunContext()).Filter.ToJson());
    }
}
