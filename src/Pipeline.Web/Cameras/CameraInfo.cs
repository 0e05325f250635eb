using Pipeline.Engine.Cameras;
using Pipeline.Engine.Motion;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Video;

namespace Pipeline.Web.Cameras;

/// <summary>A camera's health and set-up. Its source is left out, because an address can hold a secret.</summary>
internal sealed record CameraInfo
{
    public required string Name { get; init; }

    /// <summary>The cluster node that runs it. Null on a single worker, and while no node does.</summary>
    public string? Node { get; init; }

    public required FeedState State { get; init; }

    /// <summary>Why it is not up.</summary>
    public string? Reason { get; init; }

    /// <summary>When it entered this state.</summary>
    public required DateTimeOffset Since { get; init; }

    /// <summary>The time since the last frame, or since the start if there has been none.</summary>
    public double FrameAgeSeconds { get; init; }

    /// <summary>What its picture does as a whole. Zones and lines rest while it is moving.</summary>
    public ViewState View { get; init; }

    /// <summary>The number of active tracks.</summary>
    public int Tracks { get; init; }

    public long FramesProcessed { get; init; }

    public long FramesDropped { get; init; }

    /// <summary>How often its decoder was started again after a failure.</summary>
    public long Restarts { get; init; }

    public required string Tracker { get; init; }

    public string? Challenger { get; init; }

    public string? Detector { get; init; }

    /// <summary>Why its detector cannot do its job: it fails, hangs or is starved. The camera is then not ready.</summary>
    public string? DetectorProblem { get; init; }

    /// <summary>The time since its detector last answered.</summary>
    public double? DetectionAgeSeconds { get; init; }

    public required IReadOnlyList<ZoneInfo> Zones { get; init; }

    public required IReadOnlyList<LineInfo> Lines { get; init; }

    public required IReadOnlyList<MaskInfo> Masks { get; init; }

    /// <summary>What the settings alone tell, with no counts.</summary>
    public static CameraInfo Of(string name, CameraSettings settings, FeedHealth health) => new()
    {
        Name = name,
        State = health.State,
        Reason = health.Reason,
        Since = health.Since,
        FrameAgeSeconds = Math.Round(health.FrameAge.TotalSeconds, 3),
        Tracker = settings.Scene.Tracker.Name,
        Challenger = settings.Scene.Challenger?.Name,
        Detector = settings.Scene.Detection?.Detector.Name,
        Zones = [.. settings.Rules.Zones.Select(zone => new ZoneInfo(zone.Key, zone.Value.Points, Occupancy: 0))],
        Lines = [.. settings.Rules.Lines.Select(line =>
            new LineInfo(line.Key, line.Value.From, line.Value.To, line.Value.Direction))],
        Masks = [.. settings.Rules.Masks.Select(mask => new MaskInfo(mask.Key, mask.Value.Points))],
    };
}

/// <summary>A zone, with its corners as [x, y] from 0 to 1, and the number of tracks in it.</summary>
internal sealed record ZoneInfo(string Name, double[][] Points, int Occupancy);

/// <summary>A counting line, with its ends as [x, y] from 0 to 1.</summary>
internal sealed record LineInfo(string Name, double[] From, double[] To, CountedDirection Direction);

/// <summary>An area in which objects are ignored, with its corners as [x, y] from 0 to 1.</summary>
internal sealed record MaskInfo(string Name, double[][] Points);
