using System.Collections.ObjectModel;

namespace Pipeline.Abstractions;

/// <summary>
/// Passes stored events on to another system. Calls come one at a time, and the worker keeps the queue and retries,
/// so a sink only tries once and throws when that fails. A sink may implement <see cref="IAsyncDisposable"/> or
/// <see cref="IDisposable"/>. One that overruns its time is disposed and replaced.
/// </summary>
/// <remarks>An exception's message is logged and shown in the worker's health, so it must hold no secret.</remarks>
public interface IEventSink
{
    /// <summary>Delivers one event, and completes only when the other side has it. The same event can come again.</summary>
    /// <param name="cameraEvent">The oldest event that this sink has not delivered.</param>
    /// <param name="snapshot">Its JPEG, or nothing.</param>
    /// <param name="cancellation">Set when the call takes too long or the worker stops.</param>
    /// <exception cref="EventRejectedException">The other side will never take this event.</exception>
    /// <exception cref="SinkBusyException">The other side says when to try again.</exception>
    Task SendAsync(CameraEvent cameraEvent, ReadOnlyMemory<byte> snapshot, CancellationToken cancellation);

    /// <summary>Whether to send an event that the config's filter lets through. The others count as filtered.</summary>
    /// <param name="cameraEvent">The oldest event that this sink has not delivered.</param>
    bool Accepts(CameraEvent cameraEvent) => true;

    /// <summary>
    /// Takes the place of <see cref="SendAsync"/> for a filtered event, so that a sink that also publishes states, such as
    /// a zone's occupancy, can keep them right. It is not called for a camera that the config leaves out.
    /// </summary>
    /// <param name="cameraEvent">The event, which must not be passed on.</param>
    /// <param name="cancellation">Set when the call takes too long or the worker stops.</param>
    Task SkipAsync(CameraEvent cameraEvent, CancellationToken cancellation) => Task.CompletedTask;

    /// <summary>
    /// Called before each run of events, and about once a second while there are none: the place to connect, and to
    /// tell the other side what there is. It should return at once when nothing has changed.
    /// </summary>
    /// <param name="cameras">
    /// The cameras that this worker runs and the sink's config does not leave out. It is the same list until they change.
    /// </param>
    /// <param name="cancellation">Set when the call takes too long or the worker stops.</param>
    Task RefreshAsync(IReadOnlyList<CameraOutline> cameras, CancellationToken cancellation) => Task.CompletedTask;
}

/// <summary>A camera, and the names that its events can carry.</summary>
/// <param name="Name">The camera.</param>
/// <param name="Zones">Its zones.</param>
/// <param name="Lines">Its lines.</param>
public sealed record CameraOutline(string Name, IReadOnlyList<string> Zones, IReadOnlyList<string> Lines)
{
    /// <summary>Whether it gives frames now and its detector works, whatever events still wait; null until known.</summary>
    public bool? IsUp { get; init; }

    /// <summary>
    /// How many tracks are in each zone now, whatever events are still waiting. A zone that is missing is empty.
    /// The worker updates it in place, so a change here gives no new list of cameras.
    /// </summary>
    public IReadOnlyDictionary<string, int> Occupancy { get; init; } = ReadOnlyDictionary<string, int>.Empty;
}

/// <summary>
/// The other side works but refuses this one event, and would do so again. The worker counts the event and goes on
/// to the next, where any other exception makes it retry for as long as it takes.
/// </summary>
/// <param name="message">The reason, for the log.</param>
public sealed class EventRejectedException(string message) : Exception(message);

/// <summary>The other side asks for a pause. The worker keeps the event, and waits that long, up to an hour.</summary>
/// <param name="message">The reason, for the log.</param>
/// <param name="retryAfter">The pause.</param>
public sealed class SinkBusyException(string message, TimeSpan retryAfter) : IOException(message)
{
    /// <summary>The pause.</summary>
    public TimeSpan RetryAfter => retryAfter;
}
