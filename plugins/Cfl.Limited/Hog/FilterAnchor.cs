using System.Runtime.CompilerServices;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>
/// A slow average of a filter's taps, which every new filter is drawn towards. The model learns its own small errors
/// of place, and would slide off the target over minutes; this remembers where the target was in it.
/// </summary>
/// <param name="capacity">The most taps that a filter can have.</param>
/// <param name="share">Its weight in a filter.</param>
/// <param name="rate">The weight of a filter in it.</param>
internal sealed class FilterAnchor(int capacity, float share, float rate)
{
    private readonly AlignedBuffer _taps = new(capacity);
    private int _columns, _length;

    /// <summary>Mixes the two. A filter of another shape replaces what was remembered.</summary>
    public void Hold(AlignedBuffer taps, int columns, int length)
    {
        if ((columns, length) != (_columns, _length))
        {
            _columns = columns;
            _length = length;
            taps.Span[..length].CopyTo(_taps.Span);
        }

        Simd.Run(new Mixing(taps, _taps, length, share, rate));
    }

    public void Clear() => _length = 0;

    private readonly unsafe struct Mixing(
        AlignedBuffer filter, AlignedBuffer anchor, int length, float share, float rate) : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            TV guard = ChannelSpectra.DenormalGuard;
            for (int i = 0; i < length; i += TV.Count)
            {
                TV fresh = TV.Load(filter.Address + i), old = TV.Load(anchor.Address + i);
                TV.MultiplyAdd(old - fresh, share, fresh).Store(filter.Address + i);
                (TV.MultiplyAdd(fresh - old, rate, old) + guard - guard).Store(anchor.Address + i);
            }
        }
    }
}
