using Pipeline.Engine.Plugins;

namespace Pipeline.Trackers.Tests;

/// <summary>The trackers in the built plugins folder, loaded as the worker loads them.</summary>
internal static class Installed
{
    public static PluginCatalog Catalog { get; } = PluginCatalog.Load(Checkout.Plugins);

    /// <summary>Every tracker by name, and the presets as <c>name:preset</c>.</summary>
    public static IEnumerable<string> Names =>
        [.. Catalog.All<TrackerFactory>().Select(f => f.Name), "cflb-hog:fast", "cflb-hog:accurate"];

    /// <summary>A tracker that needs a model gets the one in the data folder. Without that, the test is skipped.</summary>
    public static Configured<TrackerFactory> Configure(string name, params (string Key, string Value)[] options) =>
        name.Split(':') is [var tracker, var preset]
            ? Configure(tracker, [("preset", preset), .. options])
            : Catalog.Configure<TrackerFactory>(
                name, [.. ModelFor(name), .. options.Select(option => KeyValuePair.Create(option.Key, option.Value))]);

    private static KeyValuePair<string, string>[] ModelFor(string name) =>
        name is "nanotrack" or "cflb-verified" ? [new("model", RealData.Require("models"))] : [];
}
