using Detectors.Tests.Onnx;
using Microsoft.AspNetCore.Http;
using Pipeline.Engine.Plugins;

namespace Host.Tests.Models;

/// <summary>The program itself, with a folder of models of its own and a mirror on loopback.</summary>
public sealed class ModelNameTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly ClosedPort _noMirror = new();
    private readonly Dictionary<string, string> _environment;

    public ModelNameTests() => _environment = new()
    {
        ["CFLTRACK_MODELS"] = Directory.CreateDirectory(_folder["models"]).FullName,
        ["CFLTRACK_MODEL_MIRROR"] = $"http://{_noMirror}",
    };

    public void Dispose()
    {
        _folder.Dispose();
        _noMirror.Dispose();
    }

    [Fact]
    public async Task A_name_says_how_to_get_its_model_and_then_works_in_commands_and_under_serve()
    {
        const string config = "cameras: { gate: { source: clip.mp4, loop: true, detector: { model: yolox-nano } } }";
        string[] analyze = ["analyze", SwayingTarget.WriteTo(_folder), "--model", "yolox-nano"];
        Assert.All([Run(analyze), Run("check", "--config", _folder.Write("cfltrack.yaml", config))], refused =>
        {
            Assert.Equal(2, refused.ExitCode);
            Assert.Contains("Run \"cfltrack models get yolox-nano\"", refused.Errors);
        });

        string path = new ConvolutionalModel().Save(_folder["models/yolox_nano.onnx"]);
        Assert.Contains($"In {path}", Run("models").EnsureSuccess().Output);
        Assert.DoesNotContain("Loaded", Run(analyze).EnsureSuccess().Errors);
        using var worker = await WorkerProcess.Serve(_folder, config, _environment);
        await Eventually.True(() => worker.Log.Contains($"info  Plugins.onnx: Loaded {path}", StringComparison.Ordinal));

        _environment["CFLTRACK_DEBUG"] = "1";
        Assert.Contains($"cfltrack: onnx: Loaded {path}", Run("check", "--config", worker.ConfigPath).Errors);
    }

    [Theory]
    [InlineData(2, "Did you mean \"yolox-nano\"?", "yolox_nano")]
    [InlineData(2, "must be an http:// or https:// address", "yolox-nano", "--mirror", "copies")]
    [InlineData(2, "See \"cfltrack models get --help\"")]
    [InlineData(1, "/yolox_tiny.onnx could not be fetched", "yolox-tiny")]
    public void A_get_that_cannot_work_says_why(int exitCode, string cause, params string[] arguments)
    {
        ProcessResult result = Run(["models", "get", .. arguments]);
        Assert.Equal(exitCode, result.ExitCode);
        Assert.Contains(cause, result.Errors);
        Assert.Empty(Directory.GetFiles(_folder["models"]));
    }

    [Fact]
    public async Task The_published_files_pass_their_sums_and_the_licence_is_shown()
    {
        string backbone = RealData.Require("models/nanotrack_v3_backbone.onnx");
        string head = RealData.Require("models/nanotrack_v3_head.onnx");
        await using var server = await MirrorServer.StartAsync(
            context => context.Response.SendFileAsync(context.Request.Path == "/nanotrack_head.onnx" ? head : backbone));

        Assert.Contains("Apache-2.0", Run("models", "get", "nanotrack", "--mirror", $"{server.Address}").EnsureSuccess().Output);
        Assert.Contains($"In {_folder["models/nanotrack"]}", Run("models").Output);
        Assert.Contains("Already have", Run("models", "get", "nanotrack").EnsureSuccess().Output);
    }

    [Fact]
    public void An_option_for_a_folder_resolves_its_default_too_and_a_path_comes_before_a_name()
    {
        Directory.CreateDirectory(_folder["nanotrack"]);
        var binder = new OptionBinder(new PluginCatalog([]), _folder.Root);
        Assert.Equal(_folder["nanotrack"], ((FolderOptions)binder.BindObject(typeof(FolderOptions), "tracker", [])).Model);

        var error = Assert.Throws<InputException>(
            () => new PluginCatalog([]).Bind(typeof(FolderOptions), "tracker", [new("model", "yolox-nano")]));
        Assert.Matches("^tracker.model: there is no folder .* name a model: nanotrack", error.Message);
    }

    private ProcessResult Run(params string[] arguments)
    {
        using var child = new ChildProcess(Checkout.Executable, arguments, _environment);
        return child.Wait();
    }

    private sealed class FolderOptions
    {
        [ModelPath(IsFolder = true)]
        public string Model { get; set; } = "nanotrack";
    }
}
