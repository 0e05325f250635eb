using Pipeline.Engine.Plugins;

namespace Engine.Tests.Tracking;

internal sealed record FakeOptions
{
    public int Variant { get; set; }
}

/// <summary>A tracker that knows where the thing that it was started on really is, and counts what is asked of it.</summary>
internal sealed class FakeTrackers(World world, string name = "fake") : TrackerFactory<FakeOptions>
{
    public override string Name => name;

    public override string Description => "";

    public List<(long Frame, Box Box)> Starts { get; } = [];

    public int Searches { get; private set; }

    public int Lessons { get; private set; }

    public int Alive { get; private set; }

    /// <summary>Turns the true sighting and the predicted box into the answer.</summary>
    public Func<Sighting, Box, Sighting> Answer { get; set; } = (truth, _) => truth;

    /// <summary>The method that throws, if any.</summary>
    public string? FailIn { get; set; }

    public Configured<TrackerFactory> Configured(int variant = 0) => new(this, new FakeOptions { Variant = variant });

    protected override ITracker Start(FakeOptions options, in Frame frame, Box box)
    {
        Assert.True(box.IsValid && box.Intersect(frame.Bounds).Area > 0);
        Starts.Add((frame.Index, box));
        Enter(nameof(Start));
        Alive++;
        Thing[] things = world.On(frame);
        int target = Enumerable.Range(0, things.Length).Where(i => things[i].Visible && things[i].Box.IoU(box) > 0)
            .OrderByDescending(i => things[i].Box.IoU(box)).FirstOrDefault(-1);
        return new Instance(this, world, target, frame.Width);
    }

    private void Enter(string method)
    {
        if (FailIn == method)
        {
            throw new InvalidOperationException($"{method} broke");
        }
    }

    private sealed class Instance(FakeTrackers owner, World world, int target, int width) : ITracker, IInspectable, IDisposable
    {
        private bool _disposed;

        public Sighting Locate(in Frame frame, Box predicted)
        {
            Assert.True(!_disposed && predicted.IsValid && frame.Width == width);
            owner.Searches++;
            owner.Enter(nameof(Locate));
            Sighting truth = target >= 0 && world.On(frame)[target] is { Visible: true } thing
                && thing.Box.Intersect(frame.Bounds).Area > 0
                ? new(thing.Box, 0.9f, SightingStatus.Found)
                : new(predicted with { X = 0 }, 0.1f, SightingStatus.Lost);
            return owner.Answer(truth, predicted);
        }

        public void Learn(in Frame frame, Box box)
        {
            Assert.True(!_disposed && box.IsValid);
            owner.Lessons++;
            owner.Enter(nameof(Learn));
        }

        public TrackerView Inspect()
        {
            owner.Enter(nameof(Inspect));
            var map = new ValueMap(1, 1, new float[] { target });
            return new TrackerView(map, map, map);
        }

        public void Dispose()
        {
            Assert.False(_disposed);
            _disposed = true;
            owner.Alive--;
            owner.Enter(nameof(Dispose));
        }
    }
}

/// <summary>A detector that reports the world's truth, and can be held up in the middle of a call.</summary>
internal sealed class FakeDetectors(World world, string name = "eyes") : DetectorFactory<FakeOptions>
{
    private readonly object _sync = new();
    private readonly List<long> _looks = [];
    private bool _held;
    private int _created, _disposed;

    public override string Name => name;

    public override string Description => "";

    public long[] Looks
    {
        get
        {
            lock (_sync)
            {
                return [.. _looks];
            }
        }
    }

    public int Created => Volatile.Read(ref _created);

    public int Alive => Created - Volatile.Read(ref _disposed);

    public Func<Thing[], IReadOnlyList<Detection>> Answer { get; set; } = things =>
        [.. things.Where(thing => thing.Visible && thing.Detectable)
            .Select(thing => new Detection(thing.Box, thing.Score, thing.Class))];

    public bool IsLearning { get; set; }

    public Exception? FailToCreate { get; set; }

    public Configured<DetectorFactory> Configured(int variant = 0) => new(this, new FakeOptions { Variant = variant });

    /// <summary>While held, no call returns.</summary>
    public void Hold(bool held)
    {
        lock (_sync)
        {
            _held = held;
            Monitor.PulseAll(_sync);
        }
    }

    protected override IDetector Create(FakeOptions options)
    {
        if (FailToCreate is not null)
        {
            throw FailToCreate;
        }

        Interlocked.Increment(ref _created);
        return IsLearning ? new LearningInstance(this) : new Instance(this);
    }

    private IReadOnlyList<Detection> Detect(in Frame frame)
    {
        lock (_sync)
        {
            _looks.Add(frame.Index);
            while (_held)
            {
                Monitor.Wait(_sync);
            }
        }

        return Answer(world.On(frame));
    }

    private sealed class LearningInstance(FakeDetectors owner) : Instance(owner), ILearningDetector
    {
        public TimeSpan LongestInterval => TimeSpan.FromSeconds(0.5);
    }

    private class Instance(FakeDetectors owner) : IListsClasses, IDisposable
    {
        public IReadOnlyList<string> Classes => ["person", "car", "truck"];

        public IReadOnlyList<Detection> Detect(in Frame frame) => owner.Detect(frame);

        public void Dispose() => Interlocked.Increment(ref owner._disposed);
    }
}
