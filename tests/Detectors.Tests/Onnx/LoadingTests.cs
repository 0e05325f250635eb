using Detectors.Onnx.Formats;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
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

    [Fact]
    public void A_plugin_that_carries_its_own_logging_assembly_loads_and_writes_to_the_workers_log()
    {
        string copy = Directory.CreateDirectory(Scratch["plugin"]).FullName;
        string[] files =
            [.. Directory.GetFiles(Path.Combine(Checkout.Plugins, "Detectors.Onnx")), typeof(ILogger).Assembly.Location];
        Array.ForEach(files, file => File.Copy(file, Path.Combine(copy, Path.GetFileName(file))));
        TestModel.Of(ModelFormat.Yolov8).Save(ModelPath);
        var onnx = PluginCatalog.Load(copy).Configure<DetectorFactory>("onnx", [new("model", ModelPath)]);
        IDetector detector = onnx.Factory.Create(onnx.Options);
        using var lifetime = (IDisposable)detector;

        var log = new ListLogger();
        using IDisposable redirection = PluginLogger.Redirect(name => name == "Plugins.onnx" ? log : NullLogger.Instance);
        File.WriteAllText(ModelPath, "half written");
        detector.Detect(Orange);
        detector.Detect(Orange);
        Assert.StartsWith("The model in use stays", Assert.Single(log.Lines));
    }
}
