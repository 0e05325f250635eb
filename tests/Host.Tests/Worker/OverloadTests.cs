using Pipeline.Engine.Video.Ffmpeg;

namespace Host.Tests.Worker;

public sealed class OverloadTests
{
    [Fact]
    public async Task Cameras_that_cannot_keep_up_drop_old_frames_alike_and_build_no_backlog()
    {
        using var folder = new ScratchFolder();
        using var server = await new RtspCamera(SwayingTarget.WriteTo(folder)).Start();
        string[] cameras = ["a", "b", "c"];
        string settings =
            $"source: '{server.Url}', timeoutSeconds: 30, tracker: {{ name: faulty, fault: slow }}, {SwayingTarget.Targets}";
        using var worker = await WorkerProcess.Serve(
            folder, $"plugins: [{Checkout.FaultyPlugins}]\ncameras:\n"
                + string.Concat(cameras.Select(name => $"  {name}: {{ {settings} }}\n")));
        MetricsPage before = await worker.WaitFor(m => cameras.All(name => m.Processed(name) > 2));

        // The tracker manages 5 of the 25 frames a second, so a queue without a bound would be 6 s behind by then.
        MetricsPage after = await worker.WaitFor(m => m.Processed("a") >= before.Processed("a") + 40);

        double Rise(string metric, params string[] labels) => after.Sum(metric, labels) - before.Sum(metric, labels);
        Assert.All(cameras, name =>
        {
            string[] queue = [$"camera={name}", "stage=queue"];
            double processed = after.Processed(name) - before.Processed(name);
            Assert.InRange(processed / (after.Processed("a") - before.Processed("a")), 0.7, 1.4);
            Assert.True(Rise("cfltrack_frames_total", $"camera={name}", "outcome=dropped") > 2 * processed);
            Assert.InRange(
                Rise("cfltrack_stage_duration_seconds_sum", queue) / Rise("cfltrack_stage_duration_seconds_count", queue), 0, 1);
        });
        Assert.Equal(3, after.Sum("cfltrack_camera_up"));
    }

    [Fact]
    public async Task A_decoder_that_falls_behind_its_camera_is_reconnected_and_the_cause_is_named()
    {
        Assert.SkipUnless(FfmpegInstallation.Current.IsAtLeast5, "FFmpeg 4 has no -readrate.");
        using var folder = new ScratchFolder();
        using var server = await new RtspCamera(SwayingTarget.WriteTo(folder)).Start();
        string slow = folder.Write("slow-ffmpeg", """
            #!/bin/sh
            [ "$1" = -version ] || set -- -readrate 0.2 "$@"
            exec ffmpeg "$@"
            """);
        ChildProcess.Run("chmod", "+x", slow).EnsureSuccess();
        using var worker = await WorkerProcess.Serve(
            folder,
            $"cameras: {{ gate: {{ source: '{server.Url}', timeoutSeconds: 2 }} }}",
            new Dictionary<string, string> { ["CFLTRACK_FFMPEG"] = slow });

        await Eventually.True(() => worker.Log.Contains("decoding fell more than 4 s behind", StringComparison.Ordinal));

        await worker.WaitFor(m => m.Sum("cfltrack_source_restarts_total") > 0 && m.Sum("cfltrack_camera_up") == 1);
    }
}
