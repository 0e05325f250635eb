namespace Pipeline.Engine.Video.Sources;

/// <summary>Pictures of one format that we send to FFmpeg's standard input.</summary>
internal interface IPictureInput
{
    /// <summary>The name of FFmpeg's decoder for them.</summary>
    string Codec { get; }

    /// <summary>How long it may send nothing while all is well.</summary>
    TimeSpan LongestPause => TimeSpan.Zero;

    /// <summary>Writes them with <see cref="PictureStream"/>, on a thread of its own.</summary>
    void WriteTo(Stream stream);
}
