namespace Pipeline.Engine.Cameras;

/// <summary>Decides which of the configured cameras this process runs. Calls never overlap.</summary>
internal interface ICameraPlacement
{
    /// <summary>Why this process cannot be given cameras now. Always null on a single worker.</summary>
    string? Problem => null;

    /// <summary>Whether it has stopped the worker, for a cause that a restart cures.</summary>
    bool HasFailed => false;

    /// <summary>Starts and stops cameras to match the config: once the server listens, and after each reload.</summary>
    Task ApplyAsync(CancellationToken cancellation);

    /// <summary>Stops the cameras, or hands them on, before anything else shuts down.</summary>
    Task DrainAsync(CancellationToken cancellation);
}
