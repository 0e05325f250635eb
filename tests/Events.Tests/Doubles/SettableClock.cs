namespace Events.Tests.Doubles;

/// <summary>Unlike FakeTimeProvider, its date can change while no time passes.</summary>
internal sealed class SettableClock : TimeProvider
{
    private long _passed;
    private long _offset;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public void Pass(TimeSpan time) => Interlocked.Add(ref _passed, time.Ticks);

    public void Set(TimeSpan ahead) => Interlocked.Add(ref _offset, ahead.Ticks);

    public override long GetTimestamp() => Interlocked.Read(ref _passed);

    public override DateTimeOffset GetUtcNow() => Numbered.Start.AddTicks(GetTimestamp() + Interlocked.Read(ref _offset));
}
