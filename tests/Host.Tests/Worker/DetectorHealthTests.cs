using System.Net;
using System.Text.Json.Nodes;

namespace Host.Tests.Worker;

public sealed class DetectorHealthTests
{
    [Fact]
    public async Task A_camera_whose_detector_hangs_or_throws_is_not_ready_and_its_zone_empties_until_it_recovers()
    {
        using var folder = new ScratchFolder();
        ChildProcess.Run(
            "ffmpeg", "-v", "error", "-f", "lavfi", "-i", "smptebars=s=160x120:r=5:d=300", "-preset", "ultrafast",
            folder["still.mp4"]).EnsureSuccess();
        string[] faults = ["hang", "throw"];
        using var worker = await WorkerProcess.Serve(folder, $"plugins: [{Checkout.FaultyPlugins}]\ncameras:\n" + string.Concat(
            faults.Select(fault => $$"""
                  {{fault}}:
                    source: still.mp4
                    tracker: kalman
                    detector: { name: faulty, fault: {{fault}}, while: {{folder["broken"]}} }
                    tracking: { detectorTimeoutSeconds: 2, gateRestSeconds: 1 }
                    zones: { all: { points: [[0, 0], [1, 0], [1, 1], [0, 1]] } }

                """)));
        await worker.WaitFor(m => m.Sum("cfltrack_detector_up") == 2 && m.Sum("cfltrack_zone_occupancy") == 2);

        folder.Write("broken", "");
        MetricsPage down = await worker.WaitFor(m => m.Sum("cfltrack_detector_up") == 0 && m.Sum("cfltrack_zone_occupancy") == 0);

        Assert.All(faults, fault => Assert.InRange(down.Sum("cfltrack_detection_age_seconds", $"camera={fault}"), 1, 300));
        Assert.InRange(down.Sum("cfltrack_detector_requests_total", "camera=hang", "outcome=timeout"), 1, 10);
        Assert.InRange(down.Sum("cfltrack_detector_requests_total", "camera=throw", "outcome=failed"), 1, 10);
        using HttpResponseMessage readiness = await worker.Http.GetAsync("/readyz");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, readiness.StatusCode);
        JsonNode cameras = JsonNode.Parse(await worker.Http.GetStringAsync("/api/v1/cameras"))!;
        Assert.Contains("gave no answer in 2 s", (string?)cameras[0]!["detectorProblem"]);
        Assert.Contains("It broke on purpose.", (string?)cameras[1]!["detectorProblem"]);

        File.Delete(folder["broken"]);
        await worker.WaitFor(
            m => m.Sum("cfltrack_events_total", "type=detector_up") >= 2 && m.Sum("cfltrack_zone_occupancy") == 2);
        (await worker.Http.GetAsync("/readyz")).EnsureSuccessStatusCode();
        JsonNode entries = JsonNode.Parse(await worker.Http.GetStringAsync("/api/v1/events?type=zone_entered"))!;
        Assert.Equal(1, (double?)entries["events"]![0]!["score"]);
    }
}
