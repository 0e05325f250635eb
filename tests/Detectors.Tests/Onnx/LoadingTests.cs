using Detectors.Onnx.Formats;
using Pipeline.Engine.Plugins;

namespace Detectors.Tests.Onnx;

public sealed class LoadingTests : ModelTests
{
    [Fact]
    public void The_built_plugin_finds_its_native_library_when_the_worker_loads_it()
    {
        TestModel.Of(ModelFormat.Yolov8, classes: 80).Save(ModelPath);
        var onnx = PluginCatalog.Load(Checkout.Plugins)
            .Configure<DetectorFactory>("onnx", [new("model", ModelPath), new("format", "yolo11")]);
        IDetector detector = onnx.Factory.Create(onnx.Options);
        using var lifetime = (IDisposable)detector;
        Assert.Equal("toothbrush", Assert.Single(detector.Detect(Orange)).Class);
    }
}
