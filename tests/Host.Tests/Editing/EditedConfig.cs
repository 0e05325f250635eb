using System.Text;
using System.Text.Json;
using Pipeline.Host.Configuration;
using Pipeline.Host.Editing;
using Pipeline.Web.Editing;

namespace Host.Tests.Editing;

/// <summary>Edits config text in memory, as a save does before it writes.</summary>
internal sealed class EditedConfig(string name = "c.yaml", Dictionary<string, string>? environment = null)
{
    /// <summary>Never contacted: reading a config opens no camera.</summary>
    public const string Source = "source: rtsp://127.0.0.1:9/cam";

    private readonly ConfigLoader _loader = new(name, environment ?? []) { BuiltInPlugins = Checkout.Plugins };

    /// <param name="members">The members of a request's body, less the version.</param>
    public static CameraEdit Edit(string members, string version = "") =>
        JsonSerializer.Deserialize<CameraEdit>($$"""{ "version": "{{version}}", {{members}} }""", JsonSerializerOptions.Web)!;

    public WorkerSettings Load(byte[] content) => _loader.Parse(content, previous: null);

    public byte[] Apply(byte[] content, string camera, CameraEdit edit) =>
        CameraEditor.Apply(_loader, Load(content), camera, edit).Content;

    public string Apply(string text, string members, string camera = "gate") =>
        Encoding.UTF8.GetString(Apply(Encoding.UTF8.GetBytes(text), camera, Edit(members)));

    public string Refusal(string text, string members, string camera = "gate")
    {
        var refused = Assert.Throws<EditRefusedException>(() => Apply(text, members, camera));
        Assert.Equal(EditRefusal.NeedsManualEdit, refused.Refusal);
        return refused.Message;
    }
}
