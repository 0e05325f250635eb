namespace Console.Tests;

public sealed class DetectorTests(Site site)
{
    [Fact]
    public async Task A_tracks_score_fits_on_a_phone_and_a_failing_detector_is_named_until_it_recovers()
    {
        using var folder = new ScratchFolder();
        ChildProcess.Run(
            "ffmpeg", "-v", "error", "-f", "lavfi", "-i", "smptebars=s=160x120:r=5:d=300", "-preset", "ultrafast",
            folder["still.mp4"]).EnsureSuccess();
        using var worker = await WorkerProcess.Serve(folder, $$"""
            plugins: [{{Checkout.FaultyPlugins}}]
            cameras:
              gate:
                source: still.mp4
                tracker: mosse
                detector: { name: faulty, fault: throw, while: {{folder["broken"]}}, every: 1 }
            """);
        await using Visit visit = await site.Open(Site.PageOf("gate"), token: null, onPhone: true, worker);

        await Expect(visit[".tracks"]).ToContainTextAsync("score 100% · confidence");
        Assert.True(await visit[".tracks"].EvaluateAsync<bool>("list => list.scrollWidth <= list.clientWidth"));

        folder.Write("broken", "");
        await Expect(visit["#notices"]).ToContainTextAsync("New objects may go unseen on gate.");
        await Expect(visit["#notices"]).ToContainTextAsync("It broke on purpose.");
        await Expect(visit.Page.GetByText("Not detecting")).ToBeVisibleAsync();

        File.Delete(folder["broken"]);
        await Expect(visit["#notices"]).Not.ToContainTextAsync("unseen");
        await Expect(visit.Page.GetByText("Not detecting")).ToHaveCountAsync(0);
    }
}
