namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>Filters that cost every frame something, so that only video whose first frame shows the need gets them.</summary>
[Flags]
internal enum Corrections
{
    None = 0,

    /// <summary>Holds each frame back until the next has come.</summary>
    Deinterlace = 1,

    /// <summary>Copies each frame, even one that is in video range already.</summary>
    Range = 2,

    /// <summary>Names the input's range as full. FFmpeg 4 overlooks a range that only a tag states.</summary>
    FullRangeInput = 4,
}
