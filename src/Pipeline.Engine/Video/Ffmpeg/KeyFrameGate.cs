namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>
/// Holds back the frames before a stream's first key frame. Several decoders build them on a grey picture, and what then
/// appears from the grey looks like motion.
/// </summary>
internal sealed class KeyFrameGate
{
    private TimeSpan? _firstStamp;

    public bool IsOpen { get; private set; }

    /// <summary>Call it for every decoded frame, in order.</summary>
    public void See(in FrameLine frame, DecoderLog log)
    {
        if (IsOpen)
        {
            return;
        }

        _firstStamp ??= frame.Stamp;
        IsOpen = !frame.IsPredicted

            // This decoder waits by itself, and knows when a stream that is refreshed in stripes has become whole.
            || log.Codec == "h264"

            // An MP4 that was cut without re-encoding has its key frame, and tells players not to show it.
            || (log.IsMp4 && log.ErrorLines.Count == 0)

            // No key frame for this long means a stream that has none, and has been refreshed in stripes by now.
            || frame.Stamp - _firstStamp > ReaderContext.KeyFrameTimeout;
    }
}
