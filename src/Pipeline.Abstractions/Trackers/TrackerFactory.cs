namespace Pipeline.Abstractions;

/// <summary>A kind of tracker, as the worker sees it. Plugins derive from <see cref="TrackerFactory{TOptions}"/>.</summary>
public abstract class TrackerFactory : PluginFactory
{
    private protected TrackerFactory()
    {
    }

    /// <summary>Creates a tracker that has learned the target in <paramref name="box"/>.</summary>
    /// <param name="options">An instance of <see cref="PluginFactory.OptionsType"/>.</param>
    /// <param name="frame">The first picture of the target.</param>
    /// <param name="box">A valid box that lies at least partly in the frame.</param>
    public abstract ITracker Start(object options, in Frame frame, Box box);

    /// <summary>
    /// Creates a tracker for an object that a detector reports again and again. The worker then predicts the object's
    /// motion and corrects its shape, so a tracker may save that work. By default this is <see cref="Start"/>.
    /// </summary>
    /// <inheritdoc cref="Start" path="/param"/>
    public virtual ITracker StartDetected(object options, in Frame frame, Box box) => Start(options, frame, box);
}

/// <summary>Offers a tracker with options of type <typeparamref name="TOptions"/>.</summary>
public abstract class TrackerFactory<TOptions> : TrackerFactory
    where TOptions : class, new()
{
    /// <inheritdoc/>
    public sealed override Type OptionsType => typeof(TOptions);

    /// <inheritdoc/>
    public sealed override ITracker Start(object options, in Frame frame, Box box) => Start((TOptions)options, frame, box);

    /// <inheritdoc/>
    public sealed override ITracker StartDetected(object options, in Frame frame, Box box) =>
        StartDetected((TOptions)options, frame, box);

    /// <inheritdoc cref="TrackerFactory.Start"/>
    protected abstract ITracker Start(TOptions options, in Frame frame, Box box);

    /// <inheritdoc cref="TrackerFactory.StartDetected"/>
    protected virtual ITracker StartDetected(TOptions options, in Frame frame, Box box) => Start(options, frame, box);
}
