namespace Pipeline.Engine.Video;

/// <summary>
/// Notices a decoder that falls behind its camera. Frames cannot be dropped before they are decoded, so they would
/// queue in the connection, and minutes-old video would pass for live.
/// </summary>
/// <param name="isInputWaiting">Tells a slow decoder from a camera whose clock is slow, which only seems to lag.</param>
internal sealed class DecoderLagMonitor(TimeSpan limit, Func<bool> isInputWaiting)
{
    // Time enough to catch up after a pause.
    private const int SamplesToConfirm = 5;
    private static readonly TimeSpan SampleInterval = TimeSpan.FromSeconds(0.5);

    private TimeSpan? _leastDelay;
    private TimeSpan _nextSample;
    private int _samplesBehind;

    /// <summary>Call it for each frame, with its timestamp and the time of its arrival.</summary>
    /// <param name="allowance">Adds to the limit, for a source that delivers late by its nature.</param>
    public bool IsTooFarBehind(TimeSpan timestamp, TimeSpan now, TimeSpan allowance = default)
    {
        TimeSpan delay = now - timestamp;
        _leastDelay = _leastDelay < delay ? _leastDelay : delay;
        if (delay - _leastDelay <= limit + allowance)
        {
            _samplesBehind = 0;
        }
        else if (now >= _nextSample)
        {
            _nextSample = now + SampleInterval;
            bool isDecoderSlow = isInputWaiting();
            _samplesBehind = isDecoderSlow ? _samplesBehind + 1 : 0;
            _leastDelay = isDecoderSlow ? _leastDelay : delay;
        }

        return _samplesBehind >= SamplesToConfirm;
    }
}
