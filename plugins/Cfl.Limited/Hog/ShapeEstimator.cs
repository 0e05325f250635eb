using System.Numerics;
using Pipeline.Abstractions;

namespace Cfl.Limited.Hog;

/// <summary>
/// Fits the box to a target whose place is known. One filter follows its size. Where no detector gives the shape, a
/// second one follows the aspect ratio, and the outline of the target's colours keeps both from drifting.
/// </summary>
internal sealed class ShapeEstimator
{
    /// <summary>In pixels: no box is shrunk below this size, nor a side below the second.</summary>
    private const float SmallestSize = 6, SmallestSide = 4;

    /// <summary>How far off, in cells and in size, a pyramid may be and still serve for learning.</summary>
    private const float ReuseCells = 0.5f, ReuseZoom = 1.15f;

    /// <summary>The learning rate of both filters, as a multiple of the main filter's.</summary>
    private const float FilterRate = 0.5f;

    /// <summary>The share of the way back to the first aspect ratio that each estimate goes.</summary>
    private const float AspectPull = 0.017f;

    /// <summary>
    /// The shares of the way to a reliable outline that the sides and the centre go, and the most that it may differ.
    /// </summary>
    private const float OutlineSideGain = 0.097f, OutlineCenterGain = 0.24f, MaxLogRatio = 0.35f;

    private readonly ScaleFilter _size;
    private readonly (ScaleFilter Aspect, ColorSegmenter Colors)? _free;
    private readonly float _firstAspect;
    private Vector2 _extent, _offset, _pendingOffset;
    private SearchWindow _window;

    /// <param name="extent">The target's sides in cells.</param>
    /// <param name="keepsAspect">Whether only the size is followed.</param>
    public ShapeEstimator(HogWorkspace work, in Frame frame, in SearchWindow window, Box box, Vector2 extent, bool keepsAspect)
    {
        _extent = extent;
        _firstAspect = box.Width / box.Height;
        _size = new ScaleFilter(work.SizePyramid, frame, window, extent);
        _free = keepsAspect
            ? null
            : (new ScaleFilter(work.AspectPyramid, frame, window, extent), new ColorSegmenter(work.ColorPatch, frame, box));
    }

    /// <summary>
    /// The box for a frame on which nothing is measured: it keeps the last step from the filter's peak to the outline.
    /// </summary>
    public Box Carry(Box box) => box with { X = box.X + _offset.X, Y = box.Y + _offset.Y };

    /// <summary>Resizes <paramref name="box"/>, which is centred on the filter's peak, by the two filters.</summary>
    public Box Resize(HogWorkspace work, in Frame frame, Box box, float cell)
    {
        _window = SearchWindow.At(frame, new Vector2(box.CenterX, box.CenterY), cell);
        float growth = _size.Estimate(work.SizePyramid, frame, _window, _extent);
        float widening = _free is var (aspect, _)
            ? aspect.Estimate(work.AspectPyramid, frame, _window, _extent)
                * MathF.Pow(_firstAspect * box.Height / box.Width, AspectPull / 2)
            : 1;
        float least = MathF.Min(1, SmallestSize / MathF.Sqrt(box.Area));
        float most = MathF.Max(1, MathF.Min(frame.Width / box.Width, frame.Height / box.Height));
        growth = Math.Clamp(growth, least, most);
        box = Box.FromCenter(box.CenterX, box.CenterY, box.Width * growth, box.Height * growth);
        return Stretch(frame, box, widening, 1 / widening);
    }

    /// <summary>Moves <paramref name="box"/> towards the outline of the target's colours.</summary>
    /// <param name="weight">A factor on the usual step.</param>
    public Box FitOutline(HogWorkspace work, in Frame frame, Box box, float weight)
    {
        if (_free is not var (_, colors))
        {
            return box;
        }

        var (outline, reliability) = colors.Estimate(work.ColorPatch, frame, box);
        float share = weight * reliability;
        float Factor(float ratio) => MathF.Exp(share * OutlineSideGain * Math.Clamp(MathF.Log(ratio), -MaxLogRatio, MaxLogRatio));
        _pendingOffset = share * OutlineCenterGain * new Vector2(outline.CenterX - box.CenterX, outline.CenterY - box.CenterY);
        box = box with { X = box.X + _pendingOffset.X, Y = box.Y + _pendingOffset.Y };
        return Stretch(frame, box, Factor(outline.Width / box.Width), Factor(outline.Height / box.Height));
    }

    /// <param name="cell">The pixels of a cell for <paramref name="box"/>.</param>
    /// <param name="extent">Its sides in cells.</param>
    public void Learn(HogWorkspace work, in Frame frame, Box box, float cell, Vector2 extent, float rate)
    {
        SearchWindow window = _window.OrAt(frame, new Vector2(box.CenterX, box.CenterY), cell, ReuseCells, ReuseZoom);
        _size.Learn(work.SizePyramid, frame, window, _extent, cell / window.Cell, FilterRate * rate);
        if (_free is var (aspect, colors))
        {
            aspect.Learn(work.AspectPyramid, frame, window, _extent, extent.X / _extent.X, FilterRate * rate);
            colors.Learn(work.ColorPatch, frame, box, rate);

            // With a detector the extent stays as first seen, or the sway of its boxes would stretch the model.
            _extent = extent;
            _offset = _pendingOffset;
        }

        _pendingOffset = default;
        _window = default;
    }

    private static Box Stretch(in Frame frame, Box box, float x, float y)
    {
        static float Side(float side, float factor, int limit) =>
            Math.Clamp(side * factor, MathF.Min(side, SmallestSide), MathF.Max(side, limit));
        return Box.FromCenter(box.CenterX, box.CenterY, Side(box.Width, x, frame.Width), Side(box.Height, y, frame.Height));
    }
}
