namespace Pipeline.Trackers.Tests;

/// <summary>Drives one tracker as the worker drives a single target, and checks every answer against the contract.</summary>
internal sealed class TrackerDriver(ITracker tracker, Box box) : IDisposable
{
    public ITracker Tracker => tracker;

    public Box Box { get; private set; } = box;

    public static TrackerDriver Start(string name, in Frame frame, Box box, params (string Key, string Value)[] options)
    {
        var configured = Installed.Configure(name, options);
        return new TrackerDriver(configured.Factory.Start(configured.Options, frame, box), box);
    }

    /// <summary>Starts it as the worker does for an object that a detector reports.</summary>
    public static TrackerDriver StartDetected(string name, in Frame frame, Box box)
    {
        var configured = Installed.Configure(name);
        return new TrackerDriver(configured.Factory.StartDetected(configured.Options, frame, box), box);
    }

    public Sighting Locate(in Frame frame, Box predicted)
    {
        Sighting sighting = tracker.Locate(frame, predicted);
        if (!sighting.Box.IsValid || sighting.Confidence is not (>= 0 and <= 1) || sighting.Status > SightingStatus.Lost)
        {
            Assert.Fail($"On frame {frame.Index}, a search at {predicted} gave {sighting}.");
        }

        return sighting;
    }

    public Sighting Step(in Frame frame)
    {
        Sighting sighting = Locate(frame, Box);
        if (sighting.Status == SightingStatus.Found)
        {
            Correct(frame, sighting.Box);
        }
        else if (sighting.Status == SightingStatus.Uncertain)
        {
            Box = sighting.Box;
        }

        return sighting;
    }

    public void Correct(in Frame frame, Box box) => tracker.Learn(frame, Box = box);

    public void Dispose() => (tracker as IDisposable)?.Dispose();
}
