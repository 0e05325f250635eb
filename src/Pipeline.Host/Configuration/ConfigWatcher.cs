using Pipeline.Abstractions;
using Pipeline.Text;

namespace Pipeline.Host.Configuration;

/// <summary>
/// Decides, poll by poll, when the config file has new settings. It compares content, because editors and
/// Kubernetes replace the file in ways that change notifications and modification times miss.
/// </summary>
internal sealed class ConfigWatcher(ConfigLoader loader, WorkerSettings started)
{
    public static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(200);

    // A file that is being written is often valid YAML that lacks the last cameras, so removals wait longer.
    private const int PollsToSettle = 2;
    private const int PollsToConfirmRemoval = 6;

    // A refused file may only be waiting for a model, a video or a plugin to be copied into place.
    private const int PollsBetweenRetries = 50;

    private WorkerSettings _applied = started;
    private byte[]? _seen = started.Content;
    private int _polls;
    private WorkerSettings? _ready;
    private string? _refusal;
    private bool _isCurrent = true;

    /// <summary>New settings to apply, or the reason why the file was refused, each once; or neither.</summary>
    public (WorkerSettings? Settings, string? Refusal) Poll()
    {
        string? unreadable = Read();
        if (_isCurrent)
        {
            return default;
        }

        if (_polls % PollsBetweenRetries == PollsToSettle)
        {
            string? refusal = unreadable ?? Parse(_seen!);
            if (refusal is not null && refusal != _refusal)
            {
                return (null, _refusal = refusal);
            }
        }

        if (_ready is null || (_polls < PollsToConfirmRemoval && RemovesSomething(_ready)))
        {
            return default;
        }

        _applied = _ready;
        _ready = null;
        _refusal = null;
        _isCurrent = true;
        return (_applied, null);
    }

    private string? Read()
    {
        byte[]? content = null;
        string? unreadable = null;
        try
        {
            content = loader.ReadContent();
        }
        catch (InputException e)
        {
            unreadable = e.Message;
        }

        if (content is null ? _seen is null : _seen is not null && content.AsSpan().SequenceEqual(_seen))
        {
            _polls += _isCurrent ? 0 : 1;
        }
        else
        {
            _seen = content;
            _polls = 1;
            _ready = null;
            _refusal = null;
            _isCurrent = false;
        }

        return unreadable;
    }

    private string? Parse(byte[] content)
    {
        try
        {
            _ready = IsCutOff(content)
                ? throw new InputException(
                    $"{loader.FullPath}: the file is the one in use, cut off in the middle of a line. If that is meant, "
                        + "end it with a line break.")
                : loader.Parse(content, _applied);
            return null;
        }
        catch (Exception e)
        {
            // Whatever went wrong, the cameras go on with the settings that they have.
            return e.Message;
        }
    }

    private bool IsCutOff(ReadOnlySpan<byte> content)
    {
        ReadOnlySpan<byte> before = _applied.Content;
        if (content.IsEmpty || content.Length >= before.Length || !before.StartsWith(content))
        {
            return false;
        }

        // As text, since the bytes of a line end depend on the encoding.
        string kept = TextFile.Decode(content, loader.FullPath);
        ReadOnlySpan<char> missing = TextFile.Decode(before, loader.FullPath).AsSpan(kept.Length);
        return !kept.EndsWith('\n') && !missing.StartsWith('\n') && missing.TrimEnd("\n ").Contains('\n');
    }

    private bool RemovesSomething(WorkerSettings next) =>
        (next.Content.Length < _applied.Content.Length && _applied.Content.AsSpan().StartsWith(next.Content))
        || _applied.Cameras.Keys.Any(camera => !next.Cameras.ContainsKey(camera));
}
