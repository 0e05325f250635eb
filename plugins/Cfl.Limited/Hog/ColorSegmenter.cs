using System.Numerics;
using System.Runtime.CompilerServices;
using Pipeline.Abstractions;
using Pipeline.Numerics;
using static Cfl.Limited.Hog.ColorPatch;

namespace Cfl.Limited.Hog;

/// <summary>
/// Finds the four edges of a target from its colours. The filters compare a frame with earlier ones, so their errors add
/// up, and a box that has grown too large stays so. This measures the outline afresh on each frame.
/// </summary>
internal sealed class ColorSegmenter
{
    /// <summary>A colour counts for the target once it is this many times as common in the box as around it.</summary>
    private const float BackgroundWeight = 1.5f;

    /// <summary>Counts that are added to every bin, so that a colour seen in neither place leans towards the target.</summary>
    private const float NewColorCount = 4e-4f, BinCount = 1e-3f;

    /// <summary>
    /// The first frame's permanent share of the target's histogram, and how much faster the background is learned.
    /// </summary>
    private const float FirstShare = 0.13f, BackgroundRate = 1.65f;

    /// <summary>An edge is where the foreground falls to this share of the way from its level outside to that inside.</summary>
    private const float EdgeLevel = 0.4f;

    /// <summary>
    /// The contrast between inside and outside below which colour says nothing, and from which it is trusted fully.
    /// </summary>
    private const float LeastContrast = 0.33f, FullContrast = 0.7f;

    private readonly AlignedBuffer _target = new(ColorBins.Count), _first = new(ColorBins.Count), _around = new(ColorBins.Count);

    // A given box is seldom just the outline of the colours. These keep a part of how the first one differed.
    private readonly Vector2 _offset, _stretch;
    private readonly float _trust;
    private SearchWindow _window;
    private Box _region;

    public ColorSegmenter(ColorPatch patch, in Frame frame, Box box)
    {
        const float OffsetShare = 0.5f, StretchPower = 0.76f, Slack = 1.06f, TrustPower = 1.6f;
        Learn(patch, frame, box, 1);
        _target.Span.CopyTo(_first.Span);
        Box outline = Measure(patch, box).Outline;
        _offset = OffsetShare * new Vector2(box.CenterX - outline.CenterX, box.CenterY - outline.CenterY)
            / new Vector2(outline.Width, outline.Height);
        _stretch = Slack * new Vector2(
            MathF.Pow(box.Width / outline.Width, StretchPower), MathF.Pow(box.Height / outline.Height, StretchPower));
        _trust = MathF.Pow(outline.IoU(box), TrustPower);
    }

    /// <summary>The box that the colours near <paramref name="box"/> suggest, and from 0 to 1 how far to believe it.</summary>
    public (Box Box, float Reliability) Estimate(ColorPatch patch, in Frame frame, Box box)
    {
        Aim(frame, box);
        patch.Sample(frame, _region, _window.Serial);
        var (outline, contrast) = Measure(patch, box);
        return (
            Box.FromCenter(
                outline.CenterX + _offset.X * outline.Width,
                outline.CenterY + _offset.Y * outline.Height,
                outline.Width * _stretch.X,
                outline.Height * _stretch.Y),
            _trust * Math.Clamp((contrast - LeastContrast) / (FullContrast - LeastContrast), 0, 1));
    }

    [MethodImpl(Simd.Kernel)]
    public void Learn(ColorPatch patch, in Frame frame, Box box, float rate)
    {
        const float CornerFade = 0.43f, Gap = 1.1f;
        if (!_window.IsOn(frame) || box.Intersect(_region).Area < 0.99f * box.Area)
        {
            Aim(frame, box);
        }

        patch.Sample(frame, _region, _window.Serial);
        Box grid = ToGrid(box, _region);
        Span<float> across = stackalloc float[Side], down = stackalloc float[Side];
        var (columns, columnSum) = SquaredDistances(across, grid.CenterX, grid.Width, Gap);
        var (rows, rowSum) = SquaredDistances(down, grid.CenterY, grid.Height, Gap);

        // Samples count for less towards the box's corners, which often show background.
        float aroundRate = MathF.Min(1, BackgroundRate * rate);
        float targetVote = rate / MathF.Max(1, columns * rows - CornerFade * (columnSum * rows + rowSum * columns));
        float aroundVote = aroundRate / MathF.Max(1, Side * Side - columns * rows);
        ColorBins.Fade(_target, 1 - rate);
        ColorBins.Fade(_around, 1 - aroundRate);
        Span<float> target = _target.Span, around = _around.Span;
        for (int y = 0; y < Side; y++)
        {
            ReadOnlySpan<float> bins = patch.Bins.Slice(y * Side, Side);
            for (int x = 0; x < Side; x++)
            {
                int bin = float.ConvertToIntegerNative<int>(bins[x]);
                if (down[y] > Gap || across[x] > Gap)
                {
                    around[bin] += aroundVote;
                }
                else
                {
                    target[bin] += targetVote * (1 - CornerFade * (down[y] + across[x]));
                }
            }
        }
    }

    /// <summary>From a box's middle, in half sides. Returns the count and the sum of those within the limit.</summary>
    private static (int Count, float Sum) SquaredDistances(Span<float> squares, float center, float length, float limit)
    {
        var (count, sum) = (0, 0f);
        for (int i = 0; i < squares.Length; i++)
        {
            float distance = 2 * (i + 0.5f - center) / length;
            squares[i] = distance * distance;
            (count, sum) = squares[i] <= limit ? (count + 1, sum + squares[i]) : (count, sum);
        }

        return (count, sum);
    }

    private static float Coverage(int sample, float from, float to) =>
        Math.Clamp(MathF.Min(sample + 1, to) - MathF.Max(sample, from), 0, 1);

    private void Aim(in Frame frame, Box box)
    {
        _region = RegionAround(box);
        _window = SearchWindow.At(frame, default, 1);
    }

    /// <summary>
    /// Sums the foreground down the box's rows and along its columns, and finds the edges in those two profiles.
    /// </summary>
    [MethodImpl(Simd.Kernel)]
    private (Box Outline, float Contrast) Measure(ColorPatch patch, Box box)
    {
        const float LeastLevel = 0.014f;
        Simd.Run(new Foreground(this, patch.PerBin));
        ColorBins.LookUp(patch.Bins, patch.PerBin.Span, patch.PerSample.Span);
        Box grid = ToGrid(box, _region);
        Span<float> columns = stackalloc float[Side], rows = stackalloc float[Side], inBox = stackalloc float[Side];
        for (int x = 0; x < Side; x++)
        {
            inBox[x] = Coverage(x, grid.X, grid.Right);
        }

        float total = 0, inside = 0;
        for (int y = 0; y < Side; y++)
        {
            float share = Coverage(y, grid.Y, grid.Bottom);
            for (int x = 0; x < Side; x += Vector<float>.Count)
            {
                var values = Vector.Create<float>(patch.PerSample.Span[(y * Side + x)..]);
                (Vector.Create<float>(columns[x..]) + values * share).CopyTo(columns[x..]);
                rows[y] += Vector.Dot(values, Vector.Create<float>(inBox[x..]));
                total += Vector.Sum(values);
            }

            inside += share * rows[y];
        }

        float inner = inside / MathF.Max(1, grid.Area);
        float outer = MathF.Max(0, total - inside) / MathF.Max(1, Side * Side - grid.Area);
        float level = float.Lerp(outer, inner, EdgeLevel);
        var (left, right) = ProfileEdges.Find(columns, grid.X, grid.Right, level * grid.Height);
        var (top, bottom) = ProfileEdges.Find(rows, grid.Y, grid.Bottom, level * grid.Width);
        Box outline = new Box(left, top, right - left, bottom - top).Scale(_region.Width / Side, _region.Height / Side);
        float contrast = (inner - outer) / (inner + outer + LeastLevel);
        return (outline with { X = outline.X + _region.X, Y = outline.Y + _region.Y }, contrast);
    }

    /// <summary>From 0 for a colour that is as common around the box as in it, to 1 for one that only the target has.</summary>
    private readonly unsafe struct Foreground(ColorSegmenter owner, AlignedBuffer weights) : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            for (int i = 0; i < ColorBins.Count; i += TV.Count)
            {
                TV recent = TV.Load(owner._target.Address + i), around = TV.Load(owner._around.Address + i) * BackgroundWeight;
                TV target = TV.MultiplyAdd(TV.Load(owner._first.Address + i) - recent, FirstShare, recent);
                TV.Max((target - around + NewColorCount) / (target + around + BinCount), 0f).Store(weights.Address + i);
            }
        }
    }
}
