namespace Detectors.Onnx.Sessions;

/// <summary>
/// A lock that admits in order of arrival. An ordinary lock lets a busy camera overtake the others without end.
/// Any thread may leave on the holder's behalf.
/// </summary>
internal sealed class FifoLock
{
    // The first is the holder.
    private readonly LinkedList<object?> _queue = [];

    /// <summary>The holder and those waiting.</summary>
    public int Count
    {
        get
        {
            lock (_queue)
            {
                return _queue.Count;
            }
        }
    }

    public void Enter(CancellationToken cancellation = default)
    {
        using CancellationTokenRegistration wake = cancellation.Register(WakeAll);
        lock (_queue)
        {
            LinkedListNode<object?> place = _queue.AddLast((object?)null);
            while (place != _queue.First && !cancellation.IsCancellationRequested)
            {
                Monitor.Wait(_queue);
            }

            if (cancellation.IsCancellationRequested)
            {
                _queue.Remove(place);
                Monitor.PulseAll(_queue);
                throw new OperationCanceledException(cancellation);
            }
        }
    }

    public void Leave()
    {
        lock (_queue)
        {
            _queue.RemoveFirst();
            Monitor.PulseAll(_queue);
        }
    }

    private void WakeAll()
    {
        lock (_queue)
        {
            Monitor.PulseAll(_queue);
        }
    }
}
