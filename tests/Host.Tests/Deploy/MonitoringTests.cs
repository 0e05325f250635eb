using System.Text.Json;
using System.Text.RegularExpressions;

namespace Host.Tests.Deploy;

public sealed partial class MonitoringTests
{
    private static readonly string Alerts = Deployed("prometheus/alerts.yml");

    [Fact]
    public void Every_alert_passes_a_promtool_unit_test()
    {
        string cases = Deployed("prometheus/alerts.test.yml");
        ProcessResult result = ChildProcess.Run("promtool", "test", "rules", cases);

        Assert.True(result.ExitCode == 0, result.Output + result.Errors);
        Assert.All(AlertName().Matches(File.ReadAllText(Alerts)), name =>
            Assert.Contains($"alertname: {name.Groups[1].Value}\n", File.ReadAllText(cases)));
    }

    [Fact]
    public void Prometheus_accepts_the_scrape_config() =>
        ChildProcess.Run("promtool", "check", "config", "--syntax-only", Deployed("prometheus/prometheus.yml")).EnsureSuccess();

    [Fact]
    public async Task The_demo_tracks_and_gives_data_for_every_dashboard_query()
    {
        using var folder = new ScratchFolder();
        using var worker = await WorkerProcess.Demo(folder);
        using var prometheus = new PrometheusServer(worker.Url);
        string dashboard = File.ReadAllText(Deployed("grafana/dashboards/cfltrack.json"));
        string[] queries =
        [
            .. from panel in JsonElement.Parse(dashboard).GetProperty("panels").EnumerateArray()
               where panel.GetProperty("type").GetString() != "row"
               from target in panel.GetProperty("targets").EnumerateArray()
               select target.GetProperty("expr").GetString()!.Replace("$job", "cfltrack").Replace("$camera", ".*")
                   .Replace("$__rate_interval", "1m").Replace("$__range", "1m")

                   // A bar looks ahead from its start, where there are no samples yet.
                   .Replace("offset -1h", "offset -1s").Replace("offset -1d", "offset -1s"),
        ];

        MetricsPage page = await worker.WaitFor(m => m.Sum("cfltrack_line_crossings_total") > 0 && m.Processed("warehouse") > 100
            && m.Sum("cfltrack_overlap_ratio_count", "camera=plaza", "role=challenger", "reference=detector") > 0);
        AssertDemoTracks(page);
        Assert.True(queries.Length > 20);
        foreach (string query in queries)
        {
            await Eventually.True(
                async () => (await prometheus.Query(query)).Any(sample => double.IsFinite(sample.Value)), what: query);
        }

        // The demo has no sink, and so none of a sink's series.
        worker.Rewrite(File.ReadAllText(worker.ConfigPath)
            + $"sinks: {{ hook: {{ name: webhook, url: 'http://127.0.0.1:{QuietPort.Next()}/' }} }}\n");
        page = await worker.WaitFor(m => m.Sum("cfltrack_sink_backlog_events") > 0);
        Assert.All(MetricName().Matches(dashboard + File.ReadAllText(Alerts)), used => Assert.NotEmpty(page.Find(used.Value)));
        AssertWellFormedAndDocumented(page, folder);
    }

    private static void AssertDemoTracks(MetricsPage page)
    {
        string[] truth = ["camera=warehouse", "role=active", "reference=truth"];
        double near = page.Sum("cfltrack_center_error_pixels_bucket", [.. truth, "le=20"]);
        Assert.InRange(near / page.Sum("cfltrack_center_error_pixels_count", truth), 0.95, 1);
        Assert.All(
            ["decode", "queue", "detect", "track", "rules", "publish"],
            stage => Assert.True(page.Sum("cfltrack_stage_duration_seconds_sum", "camera=plaza", $"stage={stage}") > 0, stage));
    }

    private static void AssertWellFormedAndDocumented(MetricsPage page, ScratchFolder folder)
    {
        ProcessResult lint = ChildProcess.Run(
            "sh", "-c", "promtool check metrics < \"$0\"", folder.Write("scrape.txt", page.Text));
        Assert.True(lint.ExitCode == 0, lint.Errors + lint.Output);

        string manual = File.ReadAllText(Path.Combine(Checkout.Root, "docs", "reference", "metrics.md"));
        var exported = page.Text.Split('\n').Where(line => line.StartsWith("# TYPE cfltrack_", StringComparison.Ordinal))
            .Select(line => line.Split(' ')[2]);
        Assert.NotEmpty(exported);
        Assert.All(exported, metric => Assert.Contains($"`{metric}`", manual));
    }

    private static string Deployed(string path) => Path.Combine(Checkout.Root, "deploy", path);

    [GeneratedRegex(@"- alert: (\w+)")]
    private static partial Regex AlertName();

    // The demo is no cluster.
    [GeneratedRegex(@"cfltrack_(?!cluster_)\w+")]
    private static partial Regex MetricName();
}
