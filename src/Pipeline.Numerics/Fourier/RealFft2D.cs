using System.Drawing;
using System.Runtime.CompilerServices;

namespace Pipeline.Numerics;

/// <summary>
/// The 2-D DFT of real images whose sides are made of the factors 2, 3 and 5. The forward transform is not
/// normalised; the inverse divides by width times height. An instance holds scratch memory, so it serves one thread
/// at a time, and it allocates nothing after its construction.
/// </summary>
/// <remarks>
/// Channel c of pixel (x, y) is at <c>(y * Support.Width + x) * Channels + c</c>. Several channels are
/// fastest in multiples of <see cref="Simd.MaxLanes"/>.
/// </remarks>
public sealed unsafe class RealFft2D
{
    /// <summary>The longest side.</summary>
    public const int MaxSide = 4096;

    private readonly PlaneTransform? _plane;
    private readonly ChannelTransform? _channels;
    private readonly int _maxLanes;

    /// <summary>Plans the transforms of one shape.</summary>
    /// <param name="width">The pixels in a row; see <see cref="NextSize"/>.</param>
    /// <param name="height">The number of rows.</param>
    /// <param name="channels">The values in a pixel, each transformed by itself.</param>
    /// <param name="support">
    /// The part of the image that is passed and returned; all of it by default. The forward transform takes the rest
    /// to be zero, the inverse drops it, and both skip the work that this saves.
    /// </param>
    /// <exception cref="ArgumentException">A side has another prime factor, or the support is not inside the image.</exception>
    public RealFft2D(int width, int height, int channels = 1, Rectangle? support = null)
        : this(width, height, channels, support, Simd.MaxLanes)
    {
    }

    internal RealFft2D(int width, int height, int channels, Rectangle? support, int maxLanes)
    {
        RequireSide(width);
        RequireSide(height);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(channels);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(channels, int.MaxValue / 2 / (width * height));
        var whole = new Rectangle(0, 0, width, height);
        Width = width;
        Height = height;
        Channels = channels;
        Support = support ?? whole;
        if (Support.Width <= 0 || Support.Height <= 0 || Rectangle.Intersect(whole, Support) != Support)
        {
            throw new ArgumentException($"The support must be a part of the {width}x{height} image.", nameof(support));
        }

        _plane = channels == 1 ? new PlaneTransform(width, height, Support) : null;
        _channels = channels == 1 ? null : new ChannelTransform(width, height, channels, Support);
        _maxLanes = Math.Min(maxLanes, _plane?.MaxLanes ?? Simd.LanesDividing(channels));
    }

    /// <summary>The pixels in a row of the whole image.</summary>
    public int Width { get; }

    /// <summary>The rows of the whole image.</summary>
    public int Height { get; }

    /// <summary>The values in a pixel.</summary>
    public int Channels { get; }

    /// <summary>The part of the image that is passed and returned.</summary>
    public Rectangle Support { get; }

    /// <summary>The frequencies kept for a channel: every kx, and ky from 0 to half the height. The rest mirror them.</summary>
    public int Bins => Width * (Height / 2 + 1);

    /// <summary>The smallest side that can be transformed and is at least <paramref name="length"/>.</summary>
    public static int NextSize(int length)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(length, MaxSide);
        int size = Math.Max(1, length);
        while (!HasOnlySmallFactors(size))
        {
            size++;
        }

        return size;
    }

    /// <summary>Where a frequency is kept. The order depends on the width and height alone.</summary>
    /// <param name="kx">Cycles along a row, from 0 to the width less one.</param>
    /// <param name="ky">Cycles down a column, from 0 to half the height.</param>
    public int BinOf(int kx, int ky)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)kx, (uint)Width, nameof(kx));
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)ky, (uint)Height / 2, nameof(ky));
        int rows = (Height + 1) / 2;
        return ky < rows ? kx * rows + ky : Width * rows + kx;
    }

    /// <summary>A spectrum of zeros that fits this transform.</summary>
    public Spectrum CreateSpectrum() => new(Bins * Channels);

    /// <summary>Transforms <paramref name="image"/> into <paramref name="spectrum"/>.</summary>
    public void Forward(ReadOnlySpan<float> image, Spectrum spectrum) => Run(image, spectrum, inverse: false);

    /// <summary>Transforms <paramref name="spectrum"/>, which is left as it is, into <paramref name="image"/>.</summary>
    public void Inverse(Spectrum spectrum, Span<float> image) => Run(image, spectrum, inverse: true);

    private static bool HasOnlySmallFactors(int length)
    {
        foreach (int factor in (ReadOnlySpan<int>)[2, 3, 5])
        {
            while (length % factor == 0)
            {
                length /= factor;
            }
        }

        return length == 1;
    }

    private static void RequireSide(int side, [CallerArgumentExpression(nameof(side))] string? name = null)
    {
        if (side is < 1 or > MaxSide || !HasOnlySmallFactors(side))
        {
            throw new ArgumentException($"A side must be a product of 2, 3 and 5 up to {MaxSide}, but is {side}.", name);
        }
    }

    [MethodImpl(Simd.Kernel)]
    private void Run(ReadOnlySpan<float> image, Spectrum spectrum, bool inverse)
    {
        // These two checks bound every load and store below.
        ArgumentOutOfRangeException.ThrowIfNotEqual(image.Length, Support.Width * Support.Height * Channels, nameof(image));
        ArgumentOutOfRangeException.ThrowIfNotEqual(spectrum.Length, Bins * Channels, nameof(spectrum));
        fixed (float* pixels = image)
        {
            Simd.Run(new Transform(this, pixels, spectrum.Real.Address, spectrum.Imaginary.Address, inverse), _maxLanes);
        }

        GC.KeepAlive(spectrum);
        GC.KeepAlive(this);
    }

    private readonly struct Transform(RealFft2D fft, float* image, float* re, float* im, bool inverse) : IKernel
    {
        [MethodImpl(Simd.Inline)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            if (inverse)
            {
                fft._plane?.Inverse<TV>(re, im, image);
                fft._channels?.Inverse<TV>(re, im, image);
            }
            else
            {
                fft._plane?.Forward<TV>(image, re, im);
                fft._channels?.Forward<TV>(image, re, im);
            }
        }
    }
}
