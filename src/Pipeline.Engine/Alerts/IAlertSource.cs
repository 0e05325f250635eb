namespace Pipeline.Engine.Alerts;

/// <summary>The worker's alerts as they stand now. Cameras read it on every frame.</summary>
internal interface IAlertSource
{
    /// <summary>The same object until a reload.</summary>
    IReadOnlyDictionary<string, AlertSettings> Alerts { get; }

    TimeZoneInfo TimeZone { get; }

    bool IsArmed(string alert);
}
