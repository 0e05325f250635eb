using Pipeline.Abstractions;
using Pipeline.Engine.Imaging;
using Pipeline.Evaluation.Reports;
using Pipeline.Numerics;
using Pipeline.Text;

namespace Pipeline.Evaluation.Experiments;

/// <summary>The page of <see cref="LocalizationExperiment"/>.</summary>
internal sealed class LocalizationReport(FaceSet faces, int[] sizes, LocalizationResult[] results)
{
    private const int ShownFaces = 3, PictureWidth = 145;

    private static readonly Measure Rate = new("rate", "Eyes found", "0.000");
    private static readonly double[] Thresholds = [.. Enumerable.Range(0, 26).Select(step => step / 100.0)];

    public ExperimentResult Create(string settingsNote)
    {
        Series[] bySize = Lines(result => sizes.Zip(result.BySize, (size, errors) => ((double)size, errors.Rate())));
        Series[] byThreshold = Lines(result => Thresholds.Select(threshold => (threshold, result.BySize[^1].Rate(threshold))));
        var facesAxis = new ChartAxis("Training faces", 1, Math.Max(10, sizes[^1]), IsLogarithmic: true);
        Table summary = Summary();
        var report = new Report("Eye localisation", faces.Description + settingsNote)
            .Heading($"With {Plural.Count(faces.TrainingCount, "training face")}")
            .Paragraph($"Means over {Plural.Count(faces.Options.Splits, "random split")}, each tested on the other "
                + $"{faces.Faces.Count - faces.TrainingCount}. "
                + "An eye is found if the response's highest peak is within 0.1 of the "
                + "eye distance. The off-centre faces are cut up to 32 pixels to the side and 24 upwards, "
                + "to show that the search does not favour the place where an aligned face has its eye.")
            .Add(summary)
            .Grid(
                420,
                new Chart("Against the training set", facesAxis, new(Rate.Title, 0, 1), bySize) { ShowsPoints = true },
                new Chart("Against the threshold", new("Threshold (eye distances)", 0, 0.25), new(Rate.Title, 0, 1), byThreshold))
            .Add(Compared("Training faces", bySize, "0"));
        AddPictures(report);
        report.Csv("summary.csv", summary).Csv("sizes.csv", BySplit())
            .Csv("thresholds.csv", Compared("threshold", byThreshold, "0.00"));
        return new ExperimentResult(report, summary);
    }

    private static Table Compared(string across, Series[] lines, string format)
    {
        var table = new Table([across, .. lines.Select(line => line.Name)]) { Caption = Rate.Title };
        foreach ((int i, (double x, _)) in lines[0].Points.Index())
        {
            table.Add([Cell.Of(x, format), .. Rate.Compare([.. lines.Select(line => line.Points[i].Y)])]);
        }

        return table;
    }

    private static Picture Portrait(string caption, Plane crop)
    {
        float[] pixels = [.. Enumerable.Range(0, crop.Height).SelectMany(y => crop.Row(y).ToArray())];
        return new Picture(caption, MapPicture.Png(new ValueMap(crop.Width, crop.Height, pixels)));
    }

    private Series[] Lines(Func<LocalizationResult, IEnumerable<(double, double)>> points) =>
        [.. results.Select((result, i) => new Series(result.Method, i, [.. points(result)]))];

    private Table Summary()
    {
        var table = new Table("Method", Rate.Title, "Deviation", "Off centre", "At the other eye", "Mean PSR");
        Cell[] rates = Rate.Compare([.. results.Select(result => result.BySize[^1].Rate())]);
        Cell[] shifted = Rate.Compare([.. results.Select(result => result.Shifted.Rate())]);
        foreach ((int i, LocalizationResult result) in results.Index())
        {
            table.Add(
                result.Method, rates[i], Cell.Of(result.BySize[^1].Deviation(), "0.000"), shifted[i],
                Cell.Of((double)result.OtherEyes / result.Psrs.Count, "0.000"), Cell.Of(result.Psrs.Average(), "0.0"));
        }

        return table;
    }

    private Table BySplit()
    {
        var table = new Table("method", "faces", "split", "rate");
        foreach (LocalizationResult result in results)
        {
            foreach ((int size, EyeErrors errors) in sizes.Zip(result.BySize))
            {
                foreach ((int split, double rate) in errors.Rates().Index())
                {
                    table.Add(result.Method, Cell.Of(size), Cell.Of(split + 1), Cell.Of(rate));
                }
            }
        }

        return table;
    }

    private void AddPictures(Report report)
    {
        const int side = LocalizationExperiment.FilterSide;
        var search = new EyeSearch(faces.Options, side);
        (Face[] training, Face[] test) = faces.Splits().First();
        report.Heading("Filters and responses")
            .Paragraph("The first split's filters, and their responses to its first test faces. The eye to find is on the right.")
            .Grid(PictureWidth, [
                Portrait("An example", training[0].Crop(new(Face.Eye.X - side / 2, Face.Eye.Y - side / 2), side)),
                .. results.Select(result => new Picture(result.Method, MapPicture.Png(result.Filter!, MapColors.Signed)))]);
        foreach ((int i, Face face) in test.Take(ShownFaces).Index())
        {
            search.Load(face);
            report.Grid(PictureWidth, [Portrait($"Test face {i + 1}", face.Crop(default)), .. results.Select(Response)]);
        }

        Picture Response(LocalizationResult result)
        {
            Peak peak = search.Find(search.Prepare(result.Filter!));
            string verdict = search.Error(peak) < EyeSearch.Threshold ? "\u2713" : "\u2717";
            return new Picture(
                $"{verdict} PSR {Cell.Of(search.Psr(peak), "0.0").Text}", MapPicture.Png(search.Response, MapColors.Heat));
        }
    }
}
