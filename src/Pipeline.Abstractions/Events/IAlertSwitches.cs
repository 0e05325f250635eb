namespace Pipeline.Abstractions;

/// <summary>Arms and disarms the config's alerts. Any thread may call it.</summary>
public interface IAlertSwitches
{
    /// <summary>Whether each alert is armed, by name. It is the same object until something in it changes.</summary>
    IReadOnlyDictionary<string, bool> Armed { get; }

    /// <summary>Completes once the state is stored, so that it holds after a restart and on every node.</summary>
    /// <param name="alert">Its name in the config.</param>
    /// <param name="armed">False to silence it.</param>
    /// <param name="cancellation">Stops the wait.</param>
    /// <exception cref="KeyNotFoundException">The config has no such alert.</exception>
    /// <exception cref="IOException">The state cannot be stored, and stays as it was.</exception>
    Task SetArmedAsync(string alert, bool armed, CancellationToken cancellation);
}
