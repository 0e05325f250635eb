using System.Globalization;
using System.Xml.Linq;
using Evaluation.Tests.DataSets;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Video;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Reports;
using Pipeline.Evaluation.Runs;

namespace Evaluation.Tests.Reports;

public sealed class ReportTests
{
    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData(" @name", "' @name")]
    [InlineData("-left", "'-left")]
    [InlineData("a;=b", "\"a;'=b\"")]
    [InlineData("say \"a,b\"", "\"say \"\"a,b\"\"\"")]
    public void Text_stays_text_in_a_spreadsheet_and_numbers_stay_numbers(string text, string field)
    {
        var table = new Table(text, "value", "none");
        table.Add(text, Cell.Of(-1.2345, "0.0"), Cell.Of(null));

        Assert.Equal($"{field},value,none\r\n{field},-1.2345,\r\n", table.ToCsv());
    }

    [Fact]
    public void A_page_escapes_names_and_loads_nothing()
    {
        const string Name = "<u>\"&";

        string page =
            TargetReport.Create(
                Name, [Result(Name, Name)], new PublishedFigures(Name, [(Name, Name, Measure.Error, 3)])).ToHtml();

        Assert.DoesNotContain("<u>", page, StringComparison.Ordinal);
        Assert.Contains("<td>&lt;u&gt;&quot;&amp;</td>", page, StringComparison.Ordinal);
        Assert.Equal(["data:", "data:", "data:"], page.Split(" src=\"").Skip(1).Select(source => source[..5]));
    }

    [Fact]
    public void Published_figures_stand_beside_ours_with_their_mean_over_our_videos()
    {
        var published = new PublishedFigures(
            "paper", [("CFLB", "a", Measure.Precision, 0.9), ("cflb", "B", Measure.Precision, 0.7),
                ("cflb", "absent", Measure.Precision, 0)]);
        var board = new Scoreboard([Result("cflb", "a", "b"), Result("other", "a", "b")]) { Published = published };

        Assert.Contains("<small>paper 0.800</small>", board.Summary().ToHtml(), StringComparison.Ordinal);
        Assert.Equal(
            ["paper_precision", "0.9", "0.7", "0.8", "", "", ""],
            board.Everything().ToCsv().TrimEnd('\r', '\n').Split("\r\n").Select(line => line.Split(',')[^1]));
    }

    [Theory]
    [InlineData(false, "0,200,400,600,800,1000")]
    [InlineData(true, "10,100,1000")]
    public void A_chart_is_valid_svg_whose_words_need_no_font_here(bool logarithmic, string ticks)
    {
        var chart = new Chart(
            "t", new("a < b", 0, 1), new("y", IsLogarithmic: logarithmic), [new("s", 0, [(0, 20), (0.5, double.NaN), (1, 950)])]);

        var words = XDocument.Parse(chart.ToSvg()).Descendants().Where(element => element.Name.LocalName == "text").ToList();

        Assert.Contains(words, word => word.Value == "a < b");
        Assert.Equal(
            ticks,
            string.Join(',', words.Where(word => word.Attribute("text-anchor")?.Value == "end").Select(word => word.Value)));
    }

    [Fact]
    public void Ticks_cover_any_data_with_a_few_distinct_labels()
    {
        var random = new Random(6);
        for (int i = 0; i < 500; i++)
        {
            double scale = Math.Pow(10, random.Next(-6, 7));
            double[] values = [.. Enumerable.Range(0, random.Next(4)).Select(_ => random.Next(-50, 100) * scale)];

            var ticks = new Ticks(new ChartAxis(""), values, wanted: 5);

            Assert.InRange(ticks.Positions.Count, 2, 9);
            Assert.Distinct(
                ticks.Positions.Select(position => double.Parse(ticks.Label(position), CultureInfo.InvariantCulture)));
            Assert.All(values, value => Assert.InRange(ticks.Share(value), 0, 1));
        }
    }

    private static TargetResult Result(string tracker, params string[] sequences) =>
        new(tracker, [.. sequences.Select(name => new TargetRun(
        new TargetSequence(name, new VideoSource { Location = name }, GroundTruthTests.Parse("1,2,30,40\n1,2,30,40")),
        [new(1, 2, 30, 40), new(31, 2, 30, 40)],
        new Speed(1, TimeSpan.FromMilliseconds(1))))]);
}
