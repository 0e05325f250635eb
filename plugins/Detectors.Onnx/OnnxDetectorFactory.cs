using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Pipeline.Abstractions;

namespace Detectors.Onnx;

internal sealed class OnnxDetectorFactory : DetectorFactory<OnnxOptions>, IUsesLogger
{
    private ILogger _logger = NullLogger.Instance;

    public override string Name => "onnx";

    public override string Description => "Runs a YOLO, DETR, NanoDet or YuNet model on the CPU, with ONNX Runtime.";

    public void UseLogger(ILogger logger) => _logger = logger;

    protected override IDetector Create(OnnxOptions options) => new OnnxDetector(options, _logger);
}
