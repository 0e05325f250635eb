namespace Pipeline.Abstractions;

/// <summary>The values of <see cref="CameraEvent.Type"/>.</summary>
public static class EventTypes
{
    /// <summary>A track was confirmed.</summary>
    public const string TrackStarted = "track_started";

    /// <summary>A confirmed track ended, after leaving every zone that it was in.</summary>
    public const string TrackEnded = "track_ended";

    /// <summary>A track came into a zone.</summary>
    public const string ZoneEntered = "zone_entered";

    /// <summary>A track left a zone, or ended in it.</summary>
    public const string ZoneExited = "zone_exited";

    /// <summary>A track has been in a zone for its loitering time. It is raised once per stay.</summary>
    public const string ZoneLoitering = "zone_loitering";

    /// <summary>A track crossed a line between its ends.</summary>
    public const string LineCrossed = "line_crossed";

    /// <summary>A camera gives no frames.</summary>
    public const string CameraDown = "camera_down";

    /// <summary>A camera began to give frames.</summary>
    public const string CameraUp = "camera_up";

    /// <summary>A camera gives frames, but its detector fails, hangs or is starved, so new objects go unseen.</summary>
    public const string DetectorDown = "detector_down";

    /// <summary>A detector that was down works again.</summary>
    public const string DetectorUp = "detector_up";

    /// <summary>A camera's picture has stayed covered, dark or dazzled, or turned away from its usual view.</summary>
    public const string ViewLost = "view_lost";

    /// <summary>The usual view is back, or the camera has stayed on a new one for long enough to take its place.</summary>
    public const string ViewRestored = "view_restored";

    /// <summary>A track met the conditions of one of the config's alerts. It is raised once per track and alert.</summary>
    public const string Alert = "alert";

    /// <summary>Every type that this version raises.</summary>
    public static IReadOnlyList<string> All { get; } =
    [
        TrackStarted, TrackEnded, ZoneEntered, ZoneExited, ZoneLoitering, LineCrossed, CameraDown, CameraUp,
        DetectorDown, DetectorUp, ViewLost, ViewRestored, Alert,
    ];
}

/// <summary>The values of <see cref="CameraEvent.Direction"/>.</summary>
public static class CrossingDirections
{
    /// <summary>Left to right over a line that points down the picture; upwards over one that points to the right.</summary>
    public const string Forward = "forward";

    /// <summary>The other way.</summary>
    public const string Backward = "backward";
}
