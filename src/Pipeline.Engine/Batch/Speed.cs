namespace Pipeline.Engine.Batch;

/// <summary>Frames after the first, and the time spent on them in locate and learn.</summary>
internal readonly record struct Speed(long Frames, TimeSpan Time)
{
    /// <summary>Zero if the tracker never ran.</summary>
    public double Fps => Time > TimeSpan.Zero ? Frames / Time.TotalSeconds : 0;

    /// <summary>The time in the detector, on all frames.</summary>
    public TimeSpan DetectorTime { get; init; }

    /// <summary>What the detector was given, in pictures of the size that its model was made for.</summary>
    public double DetectorCost { get; init; }

    /// <summary>All frames, the first included.</summary>
    public long Processed { get; init; }

    public double DetectorMillisecondsPerFrame => DetectorTime.TotalMilliseconds / Math.Max(1, Processed);

    public double DetectorCostPerFrame => DetectorCost / Math.Max(1, Processed);

    public static Speed Sum(IEnumerable<Speed> all) =>
        all.Aggregate(default(Speed), (total, one) => new Speed(total.Frames + one.Frames, total.Time + one.Time)
        {
            DetectorTime = total.DetectorTime + one.DetectorTime,
            DetectorCost = total.DetectorCost + one.DetectorCost,
            Processed = total.Processed + one.Processed,
        });
}
