using Pipeline.Abstractions;

namespace Cfl.Limited.Hog;

internal sealed class HogTrackerFactory : TrackerFactory<HogOptions>
{
    public override string Name => "cflb-hog";

    public override string Description =>
        "The paper's filter on gradient histograms and colour. Follows size and shape, and finds a hidden target again.";

    protected override ITracker Start(HogOptions options, in Frame frame, Box box) =>
        new HogTracker(options, frame, box, isDetected: false);

    protected override ITracker StartDetected(HogOptions options, in Frame frame, Box box) =>
        new HogTracker(options, frame, box, isDetected: true);
}
