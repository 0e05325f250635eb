namespace Pipeline.Engine.Cameras;

/// <summary>Whether a camera's detector does its job.</summary>
/// <param name="Problem">Why it does not: it fails, hangs or is starved. Null while it works.</param>
/// <param name="Age">The time since its last answer, or since it was set up.</param>
internal readonly record struct DetectorHealth(string? Problem, TimeSpan Age);
