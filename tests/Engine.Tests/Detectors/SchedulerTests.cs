using Engine.Tests.Tracking;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Detectors.Running;
using Pipeline.Engine.Tracking;

namespace Engine.Tests.Detectors;

public sealed class SchedulerTests
{
    private readonly DetectionScheduler _scheduler = new();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Cameras_that_always_want_more_get_the_models_time_in_proportion_to_their_need(int seed)
    {
        var random = new Random(seed);
        Queue<Client> started = [];
        Client[] clients =
            [.. Enumerable.Range(0, 12).Select(_ => new Client(started, random.Next(1, 5), 0.1 + random.NextDouble()))];
        Array.ForEach(clients, client => client.Submit(_scheduler));

        for (int turn = 0; turn < 5000; turn++)
        {
            // Replacing a request with a newer one must not cost a camera its place, or gain it one.
            Client other = clients[random.Next(6)];
            if (_scheduler.Withdraw(other.Ticket))
            {
                other.Submit(_scheduler);
            }

            Client running = Assert.Single(started);
            started.Clear();
            running.Served += running.Cost;
            _scheduler.Finish(running.Ticket);
            running.Submit(_scheduler);
        }

        double fair = clients.Sum(client => client.Served) / clients.Sum(client => client.Need);
        Assert.All(clients, client => Assert.InRange(client.Served / client.Need / fair, 0.9, 1.1));
    }

    [Fact]
    public void Two_models_do_not_wait_for_each_other()
    {
        Queue<Client> started = [];

        new Client(started, 1, 1).Submit(_scheduler, "one");
        new Client(started, 1, 1).Submit(_scheduler, "two");

        Assert.Equal(2, started.Count);
    }

    [Fact]
    public void Waiting_for_the_model_is_no_hang_but_in_the_end_starvation_and_the_newest_frame_is_the_one_detected()
    {
        using SceneHarness camera = Camera();
        var hog = new Client([], 1, 1);
        hog.Submit(_scheduler);
        camera.Add(20, speedX: 30);

        Pass(camera, seconds: 2);
        Assert.Null(camera.Scene.DetectorProblem);
        Pass(camera, seconds: 2 * camera.Settings.Tracking.DetectorTimeoutSeconds);
        Assert.StartsWith("The detector is starved", camera.Scene.DetectorProblem);
        _scheduler.Finish(hog.Ticket);
        camera.AwaitDetector();

        Assert.Equal(camera.Frame.Index, camera.Model.Calls.Last().Frame);
        camera.Play(6);
        Assert.Null(camera.Scene.DetectorProblem);
        Assert.Empty(camera.Faults);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_stuck_call_is_cancelled_and_the_other_cameras_go_on_even_if_its_own_has_stopped(bool isStopped)
    {
        using SceneHarness stuck = Camera(), other = Camera();
        using var release = new ManualResetEventSlim();
        var called = new TaskCompletionSource<CancellationToken>(TaskCreationOptions.RunContinuationsAsynchronously);
        stuck.Model.OnCall = cancellation =>
        {
            called.TrySetResult(cancellation);
            release.Wait(CancellationToken.None);
        };
        stuck.Add(20, speedX: 30);
        stuck.Step(3);
        CancellationToken token = await called.Task.WaitAsync(TimeSpan.FromSeconds(60));
        other.Add(20, speedX: 30);
        other.Step(3);

        stuck.Clock.Advance(TimeSpan.FromSeconds(31));
        if (isStopped)
        {
            stuck.Scene.Dispose();
        }
        else
        {
            stuck.Step();
            Assert.Contains("gave no answer", stuck.Scene.DetectorProblem);
        }

        other.Play(1);
        Assert.Equal(TrackState.Active, other.Only.State);
        Assert.True(token.IsCancellationRequested);
        release.Set();
    }

    [Fact]
    public void While_the_detector_fails_its_tracks_become_unverified_and_then_end_and_manual_ones_stay()
    {
        using SceneHarness camera = Camera();
        camera.Follow(camera.Add(300));
        camera.Add(100, speedX: 2);
        camera.Play(12);
        camera.World.Fps = 2;
        camera.Model.OnCall = _ => throw new InvalidOperationException("Broke.");

        camera.Play(22);
        Assert.Contains("Broke.", camera.Scene.DetectorProblem);
        Assert.Equal([false, true], camera.Tracks.Select(track => track.IsUnverified));
        camera.Play(60);
        Assert.True(camera.Only.IsManual);

        camera.Model.OnCall = _ => { };
        camera.Play(35);
        Assert.Null(camera.Scene.DetectorProblem);
    }

    private static void Pass(SceneHarness camera, double seconds)
    {
        for (int i = 0; i < seconds; i++)
        {
            camera.Step();
            camera.Clock.Advance(TimeSpan.FromSeconds(1));
        }
    }

    private SceneHarness Camera()
    {
        var camera = SceneHarness.WithModel(mode: DetectionMode.Background);
        camera.Scheduler = _scheduler;
        camera.Play(1);
        return camera;
    }

    private sealed class Client(Queue<Client> started, double need, double cost) : IScheduledCall
    {
        public DetectionScheduler.Ticket Ticket => field ??= new(this);

        public double Need => need;

        public double Cost => cost;

        public double Served { get; set; }

        public bool IsOverdue => false;

        public void Submit(DetectionScheduler scheduler, string model = "shared") => scheduler.Submit(Ticket, model, cost, need);

        public void Start() => started.Enqueue(this);

        public void Cancel() => Assert.Fail("It is never overdue.");
    }
}
