namespace Pipeline.Storage.Delivery;

/// <summary>Stays the same object for as long as its source does, which is how sinks tell that nothing has changed.</summary>
internal sealed class DerivedValue<T>(Func<T> source, Func<T, T> derive)
    where T : class
{
    private readonly Lock _gate = new();
    private T? _source;
    private T? _derived;

    public T Current
    {
        get
        {
            lock (_gate)
            {
                T latest = source();
                if (!ReferenceEquals(latest, _source))
                {
                    _derived = derive(latest);
                    _source = latest;
                }

                return _derived!;
            }
        }
    }
}
