using Pipeline.Abstractions;
using Pipeline.Engine.Plugins;

namespace Pipeline.Evaluation.Runs;

/// <summary>A tracker as results name it. One tracker may enter several times, with other options.</summary>
internal sealed record NamedTracker(string Name, Configured<TrackerFactory> Tracker)
{
    public NamedTracker(Configured<TrackerFactory> tracker)
        : this(tracker.Name, tracker)
    {
    }
}
