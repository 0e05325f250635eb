using System.Text.Json;
using Json.Schema;
using Pipeline.Engine.Plugins;
using Pipeline.Host.Configuration;
using YamlDotNet.Serialization;

namespace Host.Tests.Configuration;

public sealed class ConfigSchemaTests
{
    private static readonly string Generated = ConfigSchema.Write(PluginCatalog.Load(Checkout.Plugins));
    private static readonly JsonSchema Schema = JsonSchema.FromText(Generated);

    [Fact]
    public void The_committed_schema_is_current() => Assert.True(
        Generated + "\n" == File.ReadAllText(Path.Combine(Checkout.Root, "config", "cfltrack.schema.json")),
        "Run: ./run schema > config/cfltrack.schema.json");

    [Theory]
    [InlineData("config/example.yaml")]
    [InlineData("src/Pipeline.Host/Demo/demo.yaml")]
    public void The_configs_that_ship_fit_the_schema(string path) =>
        Assert.True(Fits(File.ReadAllText(Path.Combine(Checkout.Root, path))));

    [Theory]
    [InlineData("tracker: mosse", true)]
    [InlineData("tracker: { name: cflb, iterations: 8 }", true)]
    [InlineData("tracker: { preset: fast }", true)]
    [InlineData("fps: '${FPS}'", true)]
    [InlineData("detector: { name: onnx, model: m.onnx, every: 3, gate: motion }", true)]
    [InlineData("detector: { model: yolox-nano }", true)]
    [InlineData("detector: { model: yolox-nano, threads: 0 }", false)]
    [InlineData("detector: { name: motion, every: auto }", true)]
    [InlineData("detector: { name: motion, every: often }", false)]
    [InlineData("tracking: { startScores: { person: 0.35 }, movingCamera: true }", true)]
    [InlineData("tracking: { startScores: 0.35 }", false)]
    [InlineData("tracking: { movingCamera: ptz }", false)]
    [InlineData("tracker: mose", false)]
    [InlineData("tracker: { name: mosse, iterations: 8 }", false)]
    [InlineData("tracker: { name: cflb, iterations: 0 }", false)]
    [InlineData("fps: fast", false)]
    [InlineData("sourse: x", false)]
    [InlineData("detector: { name: onnx }", false)]
    public void The_schema_knows_each_plugins_options(string keys, bool fits) =>
        Assert.Equal(fits, Fits($"cameras: {{ gate: {{ source: x, {keys} }} }}"));

    [Theory]
    [InlineData("types: [alert, camera_down], cameras: [gate], alerts: [night]", true)]
    [InlineData("types: [alerts]", false)]
    [InlineData("zones: [door]", false)]
    public void The_schema_knows_a_sinks_filter(string keys, bool fits) =>
        Assert.Equal(fits, Fits($"{{ cameras: {{}}, sinks: {{ home: {{ name: mqtt, host: x, {keys} }} }} }}"));

    private static bool Fits(string yaml)
    {
        object? document = new DeserializerBuilder().WithAttemptingUnquotedStringTypeDeserialization().Build().Deserialize(yaml);
        return Schema.Evaluate(JsonSerializer.SerializeToElement(document)).IsValid;
    }
}
