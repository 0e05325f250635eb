using Pipeline.Abstractions;

namespace Detectors.Onnx.Tracking;

internal sealed class NanoTrackFactory : TrackerFactory<NanoTrackOptions>
{
    public override string Name => "nanotrack";

    public override string Description => "NanoTrack v3, a small neural network, on every frame. Needs its model.";

    protected override ITracker Start(NanoTrackOptions options, in Frame frame, Box box)
    {
        var model = NanoTrackModel.In(options.Model);
        return new NanoTracker(model, model.Describe(frame, box), options);
    }
}
