namespace Pipeline.Engine.Video;

/// <summary>The few frames between a feed's thread and its camera's. It owns the frames that it holds.</summary>
internal sealed class FrameQueue(int capacity)
{
    private readonly Queue<PooledFrame> _frames = new(capacity + 1);
    private bool _closed;

    /// <summary>Adds a frame, and returns whether the oldest had to be dropped for it.</summary>
    public bool Add(PooledFrame frame)
    {
        lock (_frames)
        {
            if (_closed)
            {
                frame.Dispose();
                return false;
            }

            _frames.Enqueue(frame);
            Monitor.PulseAll(_frames);
            if (_frames.Count <= capacity)
            {
                return false;
            }

            // The next frame takes over the dropped frame's break flag, or tracks would continue across the break.
            using PooledFrame oldest = _frames.Dequeue();
            _frames.Peek().FollowsBreak |= oldest.FollowsBreak;
            return true;
        }
    }

    public bool WaitForRoom(TimeSpan timeout) => WaitWhileCountIs(capacity, timeout);

    public PooledFrame? Take(TimeSpan timeout)
    {
        lock (_frames)
        {
            WaitWhileCountIs(0, timeout);
            Monitor.PulseAll(_frames);
            return _frames.TryDequeue(out PooledFrame? frame) ? frame : null;
        }
    }

    /// <summary>Releases the frames and whoever waits.</summary>
    public void Close()
    {
        lock (_frames)
        {
            _closed = true;
            while (_frames.TryDequeue(out PooledFrame? frame))
            {
                frame.Dispose();
            }

            Monitor.PulseAll(_frames);
        }
    }

    // With one thread on each side, a pulse always means that the other has changed the count.
    private bool WaitWhileCountIs(int count, TimeSpan timeout)
    {
        lock (_frames)
        {
            if (_frames.Count == count && !_closed)
            {
                Monitor.Wait(_frames, timeout);
            }

            return _frames.Count != count;
        }
    }
}
