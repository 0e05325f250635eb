namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>Filters that slow every frame down. They are added only when a video's first frame needs them.</summary>
[Flags]
internal enum Corrections
{
    None = 0,

    /// <summary>Deinterlaces, which delays each frame until the next has come.</summary>
    Deinterlace = 1,

    /// <summary>Converts to video range, which copies even frames that are in it already.</summary>
    Range = 2,

    /// <summary>Names the input's range as full. FFmpeg 4 overlooks a range that only a tag states.</summary>
    FullRangeInput = 4,
}
