using Pipeline.Engine.Plugins;

namespace Events.Tests.Sinks;

/// <summary>The sinks as users get them: loaded from the plugins folder, with options written as text.</summary>
public abstract class SinkTest : JournalTest
{
    private static readonly PluginCatalog Catalog = PluginCatalog.Load(Path.Combine(Checkout.Plugins, "Sinks"));

    internal static Configured<SinkFactory> Configure(string name, params IEnumerable<string> options) =>
        Configure(Catalog, name, options);

    internal static Configured<SinkFactory> Configure(PluginCatalog catalog, string name, params IEnumerable<string> options) =>
        catalog.Configure<SinkFactory>(
            name, options.Select(option => option.Split('=', 2)).Select(pair => KeyValuePair.Create(pair[0], pair[1])));

    internal static CameraEvent Alert(int number, string alert = "night", string camera = "gate") =>
        Numbered.Event(number, camera) with { Type = EventTypes.Alert, Alert = alert, Time = DateTimeOffset.UtcNow };

    internal static async Task<string> ProblemAsync(EventJournal journal, int sink = 0)
    {
        string? problem = null;
        await Eventually.True(() => (problem = journal.Status.Sinks[sink].Problem) is not null);
        return problem!;
    }
}
