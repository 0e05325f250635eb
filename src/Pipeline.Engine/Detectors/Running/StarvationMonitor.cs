namespace Pipeline.Engine.Detectors.Running;

/// <summary>
/// Notices that a camera waits for its model for longer than the work that it gets is worth. One slow turn does not
/// count, and neither does a camera that asks for every frame and still gets several detections a second.
/// </summary>
internal struct StarvationMonitor
{
    // The wait that one whole picture's worth of detection makes up for.
    private const double SecondsPerPicture = 1;
    private const double StarvedAfterSeconds = 5;

    private double _excessWait;

    public bool IsStarved { get; private set; }

    public void Pass(double seconds, bool queued) => Add(queued ? seconds : -seconds);

    public void Served(double cost) => Add(-cost * SecondsPerPicture);

    // It ends only when the whole excess is made up, so that it does not flap.
    private void Add(double seconds)
    {
        _excessWait = Math.Clamp(_excessWait + seconds, 0, StarvedAfterSeconds);
        IsStarved = _excessWait >= StarvedAfterSeconds || (IsStarved && _excessWait > 0);
    }
}
