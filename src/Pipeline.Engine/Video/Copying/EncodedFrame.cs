namespace Pipeline.Engine.Video.Copying;

/// <summary>The codecs that clips can hold. The values are MPEG-TS's stream types, and are stored.</summary>
internal enum VideoCodec : byte
{
    H264 = 0x1B,
    H265 = 0x24,
}

/// <summary>One frame as the camera encoded it.</summary>
/// <param name="Data">Its NAL units, each after a start code. A key frame's include the parameter sets.</param>
/// <param name="Time">When it is shown, by the clock that events are stamped with.</param>
internal sealed record EncodedFrame(VideoCodec Codec, byte[] Data, bool IsKey, DateTimeOffset Time);

/// <summary>Takes a camera's encoded frames in decoding order. Calls come from several threads, and must not block.</summary>
internal interface IEncodedFrameSink
{
    void Add(EncodedFrame frame);

    /// <summary>Says why no frames come. The next frame takes it back.</summary>
    void Fail(string reason);
}
