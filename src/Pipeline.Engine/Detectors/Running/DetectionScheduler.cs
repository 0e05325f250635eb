namespace Pipeline.Engine.Detectors.Running;

/// <summary>One camera's call on a shared model, as the scheduler sees it.</summary>
internal interface IScheduledCall
{
    /// <summary>Whether it has run for longer than its camera allows.</summary>
    bool IsOverdue { get; }

    /// <summary>It is this call's turn. This must not wait for anything.</summary>
    void Start();

    /// <summary>The model goes to the next call, though this one has not returned. This must not wait for anything.</summary>
    void Cancel();
}

/// <summary>
/// Shares each model's time between the worker's cameras, by start-time fair queuing (Goyal, Vin and Cheng, 1996).
/// Cameras that compete get time in proportion to their need, and every call that waits gets its turn.
/// </summary>
internal sealed class DetectionScheduler
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, ModelQueue> _models = [];

    /// <summary>Queues a call, which may start before this returns. One that was withdrawn gets its old place back.</summary>
    public void Submit(Ticket ticket, string model, double cost, double need)
    {
        lock (_gate)
        {
            ModelQueue queue = QueueOf(model);
            if (ticket.Queue != queue || !ticket.IsWithdrawn)
            {
                ticket.StartTag = Math.Max(queue.VirtualTime, ticket.Queue == queue ? ticket.FinishTag : 0);
            }

            ticket.FinishTag = ticket.StartTag + cost / need;
            ticket.Queue = queue;
            ticket.IsWithdrawn = false;
            queue.Waiting.Add(ticket);
            Dispatch(queue);
        }
    }

    /// <returns>False if the call has already started.</returns>
    public bool Withdraw(Ticket ticket)
    {
        lock (_gate)
        {
            return ticket.IsWithdrawn = ticket.Queue?.Waiting.Remove(ticket) == true;
        }
    }

    /// <summary>Gives the model to the next call. Nothing happens if this one no longer has it.</summary>
    public void Finish(Ticket ticket)
    {
        lock (_gate)
        {
            if (ticket.Queue is { } queue && queue.Running == ticket)
            {
                queue.Running = null;
                Dispatch(queue);
            }
        }
    }

    private static void Dispatch(ModelQueue queue)
    {
        // The stuck call's camera may have stopped since, so those who wait check too.
        if (queue.Running is { Call.IsOverdue: true } stuck)
        {
            stuck.Call.Cancel();
            queue.Running = null;
        }

        if (queue.Running is null && queue.Waiting.MinBy(static ticket => ticket.StartTag) is { } next)
        {
            queue.Waiting.Remove(next);
            queue.VirtualTime = Math.Max(queue.VirtualTime, next.StartTag);
            queue.Running = next;
            next.Call.Start();
        }
    }

    private ModelQueue QueueOf(string model)
    {
        if (!_models.TryGetValue(model, out ModelQueue? queue))
        {
            // A model gets a new id whenever its file is replaced, so idle ones must not pile up.
            foreach (var (id, _) in _models.Where(other => other.Value is { Running: null, Waiting: [] }).ToList())
            {
                _models.Remove(id);
            }

            _models[model] = queue = new ModelQueue();
        }

        return queue;
    }

    /// <summary>One camera's place in a queue, kept from call to call. Only the scheduler uses its properties.</summary>
    internal sealed class Ticket(IScheduledCall call)
    {
        public IScheduledCall Call => call;

        public ModelQueue? Queue { get; set; }

        public double StartTag { get; set; }

        public double FinishTag { get; set; }

        public bool IsWithdrawn { get; set; }
    }

    internal sealed class ModelQueue
    {
        public List<Ticket> Waiting { get; } = [];

        public Ticket? Running { get; set; }

        public double VirtualTime { get; set; }
    }
}
