using System.Reflection;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;
using Pipeline.Web.Access;

namespace Pipeline.Host.Configuration;

/// <summary>A config file that passed every check.</summary>
/// <param name="Path">The file.</param>
/// <param name="Content">The bytes that it had when it was read.</param>
/// <param name="Cameras">A camera that a reload did not change keeps the same object.</param>
internal sealed record WorkerSettings(
    string Path, byte[] Content, WorkerSection Section, PluginCatalog Plugins,
    IReadOnlyDictionary<string, ConfiguredCamera> Cameras)
{
    /// <summary>What is valid but unlikely to be meant, each with its place in the file.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public TimeZoneInfo TimeZone { get; } = Section.TimeZone is { } name ? TimeZones.Find(name)! : TimeZoneInfo.Local;

    /// <summary>What relative paths are relative to.</summary>
    public string Folder => System.IO.Path.GetDirectoryName(Path)!;

    public string DataDirectory => System.IO.Path.GetFullPath(Section.DataDirectory, Folder);

    /// <inheritdoc cref="Listening.Check"/>
    public Listening CheckListening(IEnumerable<string> addresses) =>
        Listening.Check(addresses, Section.Access, Section.Kestrel, Folder);

    /// <summary>The keys that differ from <paramref name="started"/> and are only read at start.</summary>
    public IEnumerable<string> KeysThatNeedRestart(WorkerSettings started) =>
        OptionInfo.Of(typeof(WorkerSection))
            .Where(option => option.Property.IsDefined(typeof(NeedsRestartAttribute)))
            .Where(option =>
                Fingerprint.Of(option.Property.GetValue(Section)) != Fingerprint.Of(option.Property.GetValue(started.Section)))
            .Select(option => option.Key)
            .Concat(Section.Store.Postgres == started.Section.Store.Postgres ? [] : ["store.postgres"]);
}

/// <param name="Fingerprint">
/// Equal for sections that say the same. It is derived from the password too, so it is never shown.
/// </param>
internal sealed record ConfiguredCamera(CameraSettings Settings, string Fingerprint);
