using Pipeline.Abstractions;
using Pipeline.Storage.Background;

namespace Pipeline.Storage.Alerts;

/// <summary>Which alerts are armed. One that was never switched is, and one that leaves the config keeps its state.</summary>
internal sealed partial class AlertSwitches : IAlertSwitches, IDisposable
{
    private readonly SemaphoreSlim _changing = new(1);
    private readonly ArmingFile _file;
    private readonly Func<IReadOnlyCollection<string>> _names;
    private readonly ISharedArming? _shared;
    private readonly ILogger _logger;
    private readonly TimeProvider _time;
    private readonly ThrottledErrorLog _fileErrors;
    private volatile Dictionary<string, ArmingState> _states = [];
    private volatile Dictionary<string, bool> _armed = [];

    /// <param name="names">The config's alerts as they stand now.</param>
    /// <param name="shared">Null outside a cluster.</param>
    /// <exception cref="InputException">The stored state is from a newer version.</exception>
    public AlertSwitches(
        string directory, Func<IReadOnlyCollection<string>> names, ISharedArming? shared, ILogger logger, TimeProvider time)
    {
        _file = new ArmingFile(directory);
        _names = names;
        _shared = shared;
        _logger = logger;
        _time = time;
        _fileErrors = new ThrottledErrorLog(_file.Path, logger);
        try
        {
            _states = _file.Read();
        }
        catch (IOException e)
        {
            _fileErrors.Report($"it cannot be read, so all alerts are armed. {e.Message}");
        }
    }

    public IReadOnlyDictionary<string, bool> Armed
    {
        get
        {
            IReadOnlyCollection<string> names = _names();
            Dictionary<string, bool> armed = _armed;
            bool isCurrent = names.Count == armed.Count
                && names.All(name => armed.TryGetValue(name, out bool was) && was == IsArmed(name));
            return isCurrent ? armed : _armed = names.ToDictionary(name => name, IsArmed);
        }
    }

    public bool IsArmed(string alert) => !_states.TryGetValue(alert, out ArmingState state) || state.Armed;

    public async Task SetArmedAsync(string alert, bool armed, CancellationToken cancellation)
    {
        if (!_names().Contains(alert))
        {
            throw new KeyNotFoundException($"There is no alert \"{alert}\".");
        }

        await _changing.WaitAsync(cancellation);
        try
        {
            // Above both the known revision and the clock, so that it wins against a slow clock and after a loss of data.
            var states = _shared is null ? new(_states) : await _shared.MergeAsync(_states);
            states[alert] =
                new(armed, Math.Max(states.GetValueOrDefault(alert).Revision + 1, _time.GetUtcNow().ToUnixTimeMilliseconds()));
            if (_shared is null)
            {
                _file.Write(states);
                _states = states;
            }
            else
            {
                Adopt(await _shared.MergeAsync(states));
            }

            LogSwitched(_logger, alert, armed ? "armed" : "disarmed");
        }
        finally
        {
            _changing.Release();
        }
    }

    /// <summary>Learns what other nodes have switched, and gives back what the shared store may have lost.</summary>
    /// <remarks>Whatever goes wrong there, the last known states hold, and the next call tries again.</remarks>
    public async Task SynchronizeAsync(CancellationToken cancellation)
    {
        await _changing.WaitAsync(cancellation);
        try
        {
            Adopt(await _shared!.MergeAsync(_states));
        }
        catch (Exception e)
        {
            // The node's heartbeat already warns of an absent store.
            LogNotSynchronized(_logger, e.Message);
        }
        finally
        {
            _changing.Release();
        }
    }

    public void Dispose() => _changing.Dispose();

    [LoggerMessage(LogLevel.Debug, "The alerts' states could not be compared with the other nodes'. {Reason}")]
    private static partial void LogNotSynchronized(ILogger logger, string reason);

    [LoggerMessage(LogLevel.Information, "The alert {Alert} was {State}.")]
    private static partial void LogSwitched(ILogger logger, string alert, string state);

    // The shared store has the state, so a bad disk only costs this node's copy, which is tried again.
    private void Adopt(Dictionary<string, ArmingState> shared)
    {
        bool isChanged = shared.Except(_states).Any();
        _states = shared;
        try
        {
            if (isChanged || _fileErrors.Problem is not null)
            {
                _file.Write(shared);
                _fileErrors.Clear();
            }
        }
        catch (IOException e)
        {
            _fileErrors.Report(e.Message);
        }
    }
}
