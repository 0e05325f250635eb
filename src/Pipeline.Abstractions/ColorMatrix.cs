namespace Pipeline.Abstractions;

/// <summary>The standard whose weights turn a frame's YUV into red, green and blue.</summary>
public enum ColorMatrix
{
    /// <summary>ITU-R BT.601: standard-definition video and JPEG.</summary>
    Bt601,

    /// <summary>ITU-R BT.709: most HD video.</summary>
    Bt709,

    /// <summary>ITU-R BT.2020, with non-constant luminance: some UHD video.</summary>
    Bt2020,
}
