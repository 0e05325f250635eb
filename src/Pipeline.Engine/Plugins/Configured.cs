using Pipeline.Abstractions;

namespace Pipeline.Engine.Plugins;

/// <summary>A plugin of any kind with its options.</summary>
internal interface IConfigured
{
    string Name { get; }

    object Options { get; }
}

/// <summary>
/// A factory with validated options. Two are equal when they would behave alike, which is how a reload sees what changed.
/// </summary>
internal sealed class Configured<TFactory>(TFactory factory, object options, SinkFilter? filter = null)
    : IConfigured, IEquatable<Configured<TFactory>>
    where TFactory : PluginFactory
{
    private readonly Lazy<string> _fingerprint = new(() => Fingerprint.Of(new[] { options, filter }));

    public Configured(TFactory factory)
        : this(factory, Activator.CreateInstance(factory.OptionsType)!)
    {
    }

    public TFactory Factory { get; } = factory;

    public object Options => options;

    public string Name => Factory.Name;

    /// <summary>Which events it is given, if it is a sink.</summary>
    public SinkFilter Filter { get; } = (filter ?? new()).WithDefaultsOf(factory);

    public bool Equals(Configured<TFactory>? other) =>
        other?.Factory == Factory && other._fingerprint.Value == _fingerprint.Value;

    public override bool Equals(object? obj) => Equals(obj as Configured<TFactory>);

    public override int GetHashCode() => Factory.GetHashCode();

    public override string ToString() => Name;
}
