using Pipeline.Abstractions;

namespace Detectors.Onnx;

internal sealed class OnnxDetectorFactory : DetectorFactory<OnnxOptions>
{
    public override string Name => "onnx";

    public override string Description => "Runs a YOLO, DETR, NanoDet or YuNet model on the CPU, with ONNX Runtime.";

    protected override IDetector Create(OnnxOptions options) => new OnnxDetector(options);
}
