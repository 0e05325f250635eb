namespace Pipeline.Engine.Batch;

/// <summary>How a long job hears that it should stop, and tells how it is going.</summary>
internal sealed record RunContext(CancellationToken Cancellation = default)
{
    /// <summary>Takes what is being worked on, and the share of the whole job that is done, if that is known.</summary>
    public Action<string, double?> Progress { get; init; } = (_, _) => { };

    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>For step <paramref name="index"/> of <paramref name="count"/>, whose own progress runs from 0 to 1.</summary>
    public RunContext Step(int index, int count) =>
        this with { Progress = (what, done) => Progress(what, (index + (done ?? 0)) / count) };
}
