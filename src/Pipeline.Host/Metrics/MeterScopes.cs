using System.Diagnostics.Metrics;
using System.Globalization;

namespace Pipeline.Host.Metrics;

/// <summary>
/// Groups of series that come and go, each with a meter of its own. OpenTelemetry exports a series for as
/// long as its meter lives, so this is the only way to end those of a removed camera or a replaced tracker.
/// </summary>
internal sealed class MeterScopes : IDisposable
{
    public const string MeterName = "cfltrack";

    private readonly Dictionary<object, Scope> _scopes = [];
    private long _created;

    /// <summary>The instruments for <paramref name="key"/>, made on a new meter unless they are still there.</summary>
    public T Acquire<T>(object key, Func<Meter, T> create)
        where T : class
    {
        lock (_scopes)
        {
            if (!_scopes.TryGetValue(key, out Scope? scope))
            {
                // The version tells OpenTelemetry that it is another meter. It is not exported.
                var meter = new Meter(MeterName, (++_created).ToString(CultureInfo.InvariantCulture));
                _scopes[key] = scope = new Scope(meter, create(meter));
            }

            scope.Users++;
            return (T)scope.Instruments;
        }
    }

    /// <summary>The instruments of one kind that are in use.</summary>
    public List<T> InUse<T>()
    {
        lock (_scopes)
        {
            return [.. _scopes.Values.Where(scope => scope.Users > 0).Select(scope => scope.Instruments).OfType<T>()];
        }
    }

    public void Release(object key)
    {
        lock (_scopes)
        {
            if (_scopes.TryGetValue(key, out Scope? scope))
            {
                scope.Users--;
            }
        }
    }

    /// <summary>
    /// Ends the meters that nobody uses. Their series show in one more collection, which the caller must throw away.
    /// </summary>
    /// <returns>Whether there were any.</returns>
    public bool EndUnused() => End(scope => scope.Users == 0);

    public void Dispose() => End(_ => true);

    private bool End(Func<Scope, bool> condition)
    {
        lock (_scopes)
        {
            var ended = _scopes.Where(entry => condition(entry.Value)).ToList();
            foreach (var (key, scope) in ended)
            {
                _scopes.Remove(key);
                scope.Meter.Dispose();
            }

            return ended.Count > 0;
        }
    }

    private sealed record Scope(Meter Meter, object Instruments)
    {
        public int Users { get; set; }
    }
}
