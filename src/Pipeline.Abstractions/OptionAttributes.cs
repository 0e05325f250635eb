namespace Pipeline.Abstractions;

/// <summary>
/// Marks an option that names a file to read. The worker makes the path absolute, relative to the
/// config file, and refuses it when there is no such file.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class ExistingFileAttribute : Attribute;

/// <summary>Marks an option whose value must not be shown in a log, a message or the API.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class SecretAttribute : Attribute;

/// <summary>
/// Marks an option that names a model: by a path, as for <see cref="ExistingFileAttribute"/>, or by a name that
/// <c>cfltrack models</c> lists. The plugin is given the full path. The option's default may be such a name.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class ModelPathAttribute : Attribute
{
    /// <summary>Whether the model is a folder of files rather than one file.</summary>
    public bool IsFolder { get; set; }
}

/// <summary>
/// Marks a sink's text option that must differ between the nodes of a cluster. Nodes share one config, so the worker
/// adds its own address to a value that does not come from the environment, and warns of it.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class UniquePerNodeAttribute : Attribute;
