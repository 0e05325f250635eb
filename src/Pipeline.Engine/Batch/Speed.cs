namespace Pipeline.Engine.Batch;

/// <summary>Frames after the first, and the time spent on them in locate and learn.</summary>
internal readonly record struct Speed(long Frames, TimeSpan Time)
{
    /// <summary>Zero if the tracker never ran.</summary>
    public double Fps => Time > TimeSpan.Zero ? Frames / Time.TotalSeconds : 0;

    public static Speed Sum(IEnumerable<Speed> all) =>
        all.Aggregate(default(Speed), (total, one) => new Speed(total.Frames + one.Frames, total.Time + one.Time));
}
