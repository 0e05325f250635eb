using Microsoft.Extensions.Logging;

namespace Detectors.Onnx.Sessions;

/// <summary>A share in the one session of a model. The session is freed with its last lease.</summary>
internal sealed class SessionLease : IDisposable
{
    private static readonly Dictionary<(ModelVersion, int Threads), Entry> Entries = [];

    private readonly (ModelVersion, int Threads) _key;
    private readonly Entry _entry;
    private bool _returned;

    private SessionLease(ModelVersion version, int threads, ILogger logger)
    {
        _key = (version, threads);
        lock (Entries)
        {
            _entry = Entries[_key] = Entries.GetValueOrDefault(_key)
                ?? new Entry(new(() => new ModelSession(version.Path, threads, logger)));
            _entry.Leases++;
        }
    }

    public ModelSession Session => _entry.Session.Value;

    public static SessionLease Take(ModelVersion version, int threads, ILogger logger)
    {
        var lease = new SessionLease(version, threads, logger);
        try
        {
            // Loading happens outside the lock, where it holds up only those who want this model.
            _ = lease.Session;
            return lease;
        }
        catch
        {
            lease.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        lock (Entries)
        {
            if (Interlocked.Exchange(ref _returned, true) || --_entry.Leases > 0)
            {
                return;
            }

            Entries.Remove(_key);
        }

        if (_entry.Session.IsValueCreated)
        {
            Session.Dispose();
        }
    }

    private sealed record Entry(Lazy<ModelSession> Session)
    {
        public int Leases { get; set; }
    }
}
