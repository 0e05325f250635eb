using System.Globalization;
using Microsoft.Extensions.Logging.Abstractions;
using Pipeline.Storage;

namespace Console.Tests;

/// <summary>
/// A worker on a real RTSP camera, past which one walker goes every six seconds, and with yesterday's crossings.
/// </summary>
public sealed class Night : IAsyncLifetime
{
    public const string Camera = "gate/<b>1</b>";
    public const string Alert = "night/<i>watch</i>";

    private const int FramesPerLap = 150;

    private readonly ScratchFolder _folder = new();
    private RtspCamera _camera = null!;
    private string _config = "";

    public WorkerProcess Worker { get; private set; } = null!;

    /// <summary>The worker's time zone is one in which it is now about 03:00, so that no midnight falls into a test.</summary>
    private static int Offset { get; } = (3 - DateTime.UtcNow.Hour + 35) % 24 - 11;

    public async ValueTask InitializeAsync()
    {
        string video = new TestScene().WriteVideo(
            _folder["walk.mp4"], FramesPerLap, i => i is >= 25 and < 120 ? [new Box(4 * (i - 25) - 40, 90, 40, 80)] : []);
        _camera = await new RtspCamera(video).Start();
        await WriteYesterdayAsync();
        _config = string.Create(CultureInfo.InvariantCulture, $$"""
            timeZone: Etc/GMT{{-Offset:+0;-0;+0}}
            access: { viewerToken: {{Site.Viewer}}, operatorToken: {{Site.Operator}} }
            alerts:
              '{{Alert}}': { zones: [porch], lines: [door], schedule: ["22:00-06:00"] }
              office: { schedule: ["09:00-17:00"] }
            cameras:
              '{{Camera}}':
                source: {{_camera.Url}}
                detector: { name: motion, every: 2 }
                clips: { beforeSeconds: 1, afterSeconds: 1 }
                zones: { porch: { points: [[0.6, 0.5], [0.9, 0.5], [0.9, 0.9], [0.6, 0.9]] } }
                lines: { door: { from: [0.5, 0], to: [0.5, 1] } }
            """);
        await RestartAsync();
    }

    public async Task RestartAsync()
    {
        Worker?.Stop();
        Worker?.Dispose();
        Worker = await WorkerProcess.Serve(_folder, _config);
        Worker.Http.DefaultRequestHeaders.Authorization = new("Bearer", Site.Viewer);
    }

    public ValueTask DisposeAsync()
    {
        Worker?.Dispose();
        _camera?.Dispose();
        _folder.Dispose();
        return ValueTask.CompletedTask;
    }

    // Three came in just after local midnight, and one left just before the next.
    private async Task WriteYesterdayAsync()
    {
        var yesterday = new DateTimeOffset(DateTime.SpecifyKind(
            DateTime.UtcNow.AddHours(Offset).Date.AddDays(-1), DateTimeKind.Unspecified), TimeSpan.FromHours(Offset));
        await using var journal = await EventJournal.OpenAsync(_folder["data"], new(), NullLogger.Instance, TimeProvider.System);
        foreach (int minute in new[] { -1, 0, 10, 59, 24 * 60 - 1 })
        {
            journal.Publish(new CameraEvent
            {
                Time = yesterday.AddMinutes(minute),
                Camera = Camera,
                Type = EventTypes.LineCrossed,
                Class = "person",
                Line = "door",
                Direction = minute < 60 ? CrossingDirections.Forward : CrossingDirections.Backward,
            });
        }
    }
}
