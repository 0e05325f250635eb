using Cfl.Limited.Hog;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Tracking;

internal sealed class VerifiedFactory : TrackerFactory<VerifiedOptions>
{
    public override string Name => "cflb-verified";

    public override string Description =>
        "cflb-hog on every frame, checked and corrected by NanoTrack now and then. Needs its model.";

    protected override ITracker Start(VerifiedOptions options, in Frame frame, Box box) =>
        Start(options, frame, box, isDetected: false);

    protected override ITracker StartDetected(VerifiedOptions options, in Frame frame, Box box) =>
        Start(options, frame, box, isDetected: true);

    private static VerifiedTracker Start(VerifiedOptions options, in Frame frame, Box box, bool isDetected)
    {
        var model = NanoTrackModel.In(options.Model);
        var filter = new HogTracker(options, frame, box, isDetected);
        return new VerifiedTracker(filter, model, model.Describe(frame, box), options.CheckEvery);
    }
}
