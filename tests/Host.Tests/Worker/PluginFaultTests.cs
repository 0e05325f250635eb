namespace Host.Tests.Worker;

public sealed class PluginFaultTests
{
    [Fact]
    public async Task Plugins_that_throw_return_NaN_or_hang_cost_only_their_own_camera_and_recover()
    {
        using var folder = new ScratchFolder();
        SwayingTarget.WriteTo(folder);
        string trouble = folder.Write("trouble", "");
        (string Kind, string Fault)[] cases =
            [("tracker", "throw"), ("tracker", "nan"), ("tracker", "hang"), ("detector", "throw"), ("detector", "nan")];
        string cameras = string.Concat(cases.Select(c => $$"""
              {{c.Kind}}-{{c.Fault}}:
                source: clip.mp4
                loop: true
                hangSeconds: 2
                {{c.Kind}}: { name: faulty, fault: {{c.Fault}}, while: {{trouble}} }
                {{(c.Kind == "tracker" ? SwayingTarget.Targets : "tracker: mosse")}}

            """));
        using var worker = await WorkerProcess.Serve(folder, $$"""
            plugins: [{{Checkout.FaultyPlugins}}]
            cameras:
              sound: { source: clip.mp4, loop: true, timeoutSeconds: 30, tracker: mosse, {{SwayingTarget.Targets}} }
            {{cameras}}
            """);

        MetricsPage troubled = await worker.WaitFor(m =>
            cases.All(c => m.Sum("cfltrack_plugin_faults_total", $"camera={c.Kind}-{c.Fault}", $"kind={c.Kind}") > 0));
        await worker.WaitFor(m =>
            m.Processed("sound") > troubled.Processed("sound") + 10 && m.Sum("cfltrack_camera_up", "camera=tracker-hang") == 0);
        Assert.Equal(0, troubled.Sum("cfltrack_plugin_faults_total", "camera=sound"));
        Assert.Contains("tracker-hang: the tracker \"faulty\" did not return within 2 s", worker.Log);
        Assert.DoesNotContain("NaN", troubled.Text);

        // A label that names a fault, such as an exception's type, would add series for as long as a worker runs.
        Assert.True(troubled.Sum("dotnet_exceptions_total") > 0);
        Assert.All(
            troubled.Samples.Where(sample => sample.Metric.StartsWith("dotnet_", StringComparison.Ordinal)),
            sample => Assert.All(sample.Labels, label => Assert.Matches("^(cpu_mode|gc_heap_generation)=", label)));

        File.Delete(trouble);
        await worker.WaitFor(m => cases.All(c => m.Sum("cfltrack_tracks", $"camera={c.Kind}-{c.Fault}", "state=active") > 0));
    }

    [Fact]
    public async Task A_tracker_that_always_hangs_is_retried_a_few_times_until_the_config_names_another()
    {
        using var folder = new ScratchFolder();
        SwayingTarget.WriteTo(folder);
        static string Config(string tracker) => $$"""
            plugins: [{{Checkout.FaultyPlugins}}]
            cameras:
              gate: { source: clip.mp4, loop: true, hangSeconds: 1, tracker: {{tracker}}, {{SwayingTarget.Targets}} }
              clock: { source: clip.mp4, loop: true }
            """;
        using var worker = await WorkerProcess.Serve(folder, Config("{ name: faulty, fault: hang }"));
        MetricsPage stuck = await worker.WaitFor(m => m.Sum("cfltrack_plugin_faults_total", "camera=gate") >= 3);

        MetricsPage later = await worker.WaitFor(m => m.Processed("clock") > stuck.Processed("clock") + 100);
        Assert.Equal(stuck.Processed("gate"), later.Processed("gate"));

        worker.Rewrite(Config("mosse"));
        await worker.WaitFor(m =>
            m.Sum("cfltrack_tracker_confidence_count", "camera=gate", "tracker=mosse") > 0 && m.Sum("cfltrack_camera_up") == 2);
        Assert.Equal(0, worker.Stop().ExitCode);
    }
}
