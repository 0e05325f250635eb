namespace Pipeline.Abstractions;

/// <summary>A kind of event sink, as the worker sees it. Plugins derive from <see cref="SinkFactory{TOptions}"/>.</summary>
public abstract class SinkFactory : PluginFactory
{
    private protected SinkFactory()
    {
    }

    /// <summary>The <see cref="EventTypes"/> that the sink is given unless its config chooses others. Empty means all.</summary>
    public virtual IReadOnlyList<string> DefaultTypes => [];

    /// <summary>
    /// Creates a sink without contacting anything, so that a config can be checked by creating and dropping one.
    /// </summary>
    /// <param name="options">An instance of <see cref="PluginFactory.OptionsType"/>.</param>
    /// <param name="context">Which sink of which worker it is.</param>
    /// <exception cref="InputException">A file that the options name cannot be used.</exception>
    public abstract IEventSink Create(object options, SinkContext context);
}

/// <summary>Offers an event sink with options of type <typeparamref name="TOptions"/>.</summary>
public abstract class SinkFactory<TOptions> : SinkFactory
    where TOptions : class, new()
{
    /// <inheritdoc/>
    public sealed override Type OptionsType => typeof(TOptions);

    /// <inheritdoc/>
    public sealed override IEventSink Create(object options, SinkContext context) => Create((TOptions)options, context);

    /// <inheritdoc cref="SinkFactory.Create"/>
    protected abstract IEventSink Create(TOptions options, SinkContext context);
}

/// <summary>Tells one sink from all others, across restarts and across the nodes of a cluster.</summary>
/// <param name="SinkId">The sink's key in the config.</param>
/// <param name="WorkerId">Lower-case letters and digits that stay the same for as long as the data directory lives.</param>
/// <param name="InCluster">Whether other workers run this same sink, and cameras move between them.</param>
public sealed record SinkContext(string SinkId, string WorkerId, bool InCluster = false)
{
    /// <summary>The worker that runs the sink. It is null where a sink is only created to check a config.</summary>
    public ISinkHost? Host { get; init; }
}
