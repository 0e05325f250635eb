using System.Buffers.Text;
using System.Security.Cryptography;
using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Host.Configuration;
using Pipeline.Web.Editing;

namespace Pipeline.Host.Editing;

/// <summary>
/// Saves the console's edits into the config file, one at a time. They take effect as any other edit does, by a reload.
/// </summary>
internal sealed partial class ConfigEditor(ConfigLoader loader, CurrentSettings settings, ILogger<ConfigEditor> logger)
    : IConfigEditor, IDisposable
{
    private const string Unloadable =
        "The config file does not load as it stands. Correct it first: \"cfltrack check\" says where.";

    private static readonly TimeSpan ReloadPatience = TimeSpan.FromSeconds(3);

    // With a plain hash for a version, anyone who knows the rest of the file could try out passwords against it.
    private readonly byte[] _versionKey = RandomNumberGenerator.GetBytes(32);
    private readonly SemaphoreSlim _turn = new(1);
    private readonly ConfigFile _file = new(loader.FullPath);
    private (byte[] Content, WorkerSettings? Settings)? _lastParsed;

    public Task<CameraConfig> ReadAsync(string camera, CancellationToken cancellation) => InTurnAsync(
        () => ReadFile() is { } file
            ? Describe(file, camera, PolicyAgainst(file) ?? FileProblem())
            : Describe(settings.Value, camera, PolicyAgainst(settings.Value) ?? Unloadable),
        cancellation);

    public async Task<CameraConfig> SaveAsync(string camera, CameraEdit edit, CancellationToken cancellation)
    {
        WorkerSettings saved = await InTurnAsync(() => Save(camera, edit), cancellation);

        // So that the caller's next request finds the change in effect.
        for (var waited = TimeSpan.Zero; waited < ReloadPatience && !IsInUse(saved.Content); waited += ConfigWatcher.PollInterval)
        {
            await Task.Delay(ConfigWatcher.PollInterval, cancellation);
        }

        return Describe(saved, camera, readOnlyReason: null);
    }

    public void Dispose() => _turn.Dispose();

    private async Task<T> InTurnAsync<T>(Func<T> work, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            return work();
        }
        finally
        {
            _turn.Release();
        }
    }

    private WorkerSettings Save(string camera, CameraEdit edit)
    {
        WorkerSettings? before = ReadFile();
        if ((PolicyAgainst(before ?? settings.Value) ?? (before is null ? null : FileProblem())) is { } reason)
        {
            throw new EditRefusedException(EditRefusal.ReadOnly, reason);
        }

        if (before is null)
        {
            throw new EditRefusedException(EditRefusal.Conflict, Unloadable);
        }

        if (edit.Version != Describe(before, camera, readOnlyReason: null).Version)
        {
            throw Refusals.Conflict();
        }

        WorkerSettings after = CameraEditor.Apply(loader, before, camera, edit);
        if (!after.Content.AsSpan().SequenceEqual(before.Content))
        {
            Write(before, after);
            LogSaved(logger, camera);
        }

        return after;
    }

    private void Write(WorkerSettings before, WorkerSettings after)
    {
        try
        {
            _file.Replace(before.Content, after.Content);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            LogFailed(logger, e.Message);

            // The system's own words come before the path.
            string cause = e is UnauthorizedAccessException ? "permission denied" : e.Message.Split(" : ")[0].TrimEnd('.');
            throw new EditRefusedException(
                EditRefusal.WriteFailed, $"The config file could not be written, and is as it was: {cause}.");
        }
    }

    /// <summary>The file as it is now, which a reload may not have reached yet; null if it does not load.</summary>
    private WorkerSettings? ReadFile()
    {
        WorkerSettings inUse = settings.Value;
        try
        {
            byte[] content = loader.ReadContent();
            if (content.AsSpan().SequenceEqual(inUse.Content))
            {
                _lastParsed = null;
                return inUse;
            }

            // Loading can open models, so it is not done again for each request.
            if (_lastParsed?.Content.AsSpan().SequenceEqual(content) != true)
            {
                _lastParsed = (content, null);
                _lastParsed = (content, loader.Parse(content, inUse));
            }

            return _lastParsed.Value.Settings;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private string? PolicyAgainst(WorkerSettings file) =>
        (settings.Started.Section.Cluster ?? file.Section.Cluster) is not null
            ? "This worker is a node of a cluster, whose nodes must all be given the same config file."
        : file.Section.Access.Editing ? null
        : "Saving from the console is off. To allow it, set access: { editing: true } in the config file.";

    private string? FileProblem()
    {
        try
        {
            return _file.ReadOnlyReason();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return "The config file cannot be reached just now.";
        }
    }

    private bool IsInUse(byte[] content) => settings.Value.Content.AsSpan().SequenceEqual(content);

    private CameraConfig Describe(WorkerSettings file, string camera, string? readOnlyReason) => CameraConfig.Of(
        file.Cameras.GetValueOrDefault(camera)?.Settings ?? throw new UnknownCameraException(camera),
        Base64Url.EncodeToString(HMACSHA256.HashData(_versionKey, file.Content).AsSpan(0, 18)),
        readOnlyReason);

    [LoggerMessage(LogLevel.Information, "An operator's edit of the camera {Camera} was saved to the config file.")]
    private static partial void LogSaved(ILogger logger, string camera);

    [LoggerMessage(LogLevel.Error, "An operator's edit could not be saved. {Reason}")]
    private static partial void LogFailed(ILogger logger, string reason);
}
