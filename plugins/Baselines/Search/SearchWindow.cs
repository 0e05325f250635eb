using System.Buffers;
using System.Numerics.Tensors;
using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Baselines.Search;

/// <summary>The grey levels of a box and a margin around it, in working pixels. Beyond the frame its edge is repeated.</summary>
internal sealed class SearchWindow
{
    public const int Black = 16;
    public const int LumaRange = 219;

    private readonly int[] _pixels;
    private Box _box, _frame;

    public SearchWindow(TargetGrid grid, int margin)
    {
        Grid = grid;
        Margin = margin;
        Width = grid.Width + 2 * margin;
        Height = grid.Height + 2 * margin;
        _pixels = new int[Width * Height];
    }

    public TargetGrid Grid { get; }

    public int Margin { get; }

    public int Width { get; }

    public int Height { get; }

    /// <summary>The width of a working pixel, in the frame's pixels.</summary>
    public float StepX { get; private set; }

    /// <summary>The height of a working pixel, in the frame's pixels.</summary>
    public float StepY { get; private set; }

    /// <summary>Grey levels from 0 to 255.</summary>
    public ReadOnlySpan<int> Row(int y) => _pixels.AsSpan(y * Width, Width);

    /// <summary>The sampled box, moved.</summary>
    public Box BoxAt(Shift shift) => _box with { X = _box.X + shift.X * StepX, Y = _box.Y + shift.Y * StepY };

    /// <summary>Whether the moved box has its centre in the frame. The unmoved one always counts.</summary>
    public bool Shows(Shift shift)
    {
        Box box = BoxAt(shift);
        return (shift.X >= 0 || box.CenterX >= 0) && (shift.X <= 0 || box.CenterX <= _frame.Right)
            && (shift.Y >= 0 || box.CenterY >= 0) && (shift.Y <= 0 || box.CenterY <= _frame.Bottom);
    }

    public void Sample(in Frame frame, Box box)
    {
        var (width, height) = TargetGrid.Extent(box);
        _box = box;
        _frame = frame.Bounds;
        if (MathF.Abs(width - Grid.Width) <= 0.5f && MathF.Abs(height - Grid.Height) <= 0.5f)
        {
            (StepX, StepY) = (1, 1);
            Copy(frame.Luma, NearestStart(box.CenterX, Width, frame.Width), NearestStart(box.CenterY, Height, frame.Height));
        }
        else
        {
            (StepX, StepY) = (width / Grid.Width, height / Grid.Height);
            Resample(frame.Luma, Box.FromCenter(box.CenterX, box.CenterY, Width * StepX, Height * StepY));
        }
    }

    /// <summary>
    /// The nearest whole position at which the window still shares a pixel with the frame; farther ones look the same.
    /// </summary>
    private static int NearestStart(float center, int windowSide, int frameSide) =>
        (int)Math.Clamp(MathF.Floor(center - windowSide / 2f + 0.5f), 1 - windowSide, frameSide - 1);

    private void Copy(Plane luma, int left, int top)
    {
        int first = Math.Max(0, -left), end = Math.Min(Width, luma.Width - left);
        for (int y = 0; y < Height; y++)
        {
            ReadOnlySpan<byte> source = luma.Row(Math.Clamp(top + y, 0, luma.Height - 1));
            Span<int> row = _pixels.AsSpan(y * Width, Width);
            row[..first].Fill(source[0]);
            TensorPrimitives.ConvertTruncating(source[(left + first)..(left + end)], row[first..end]);
            row[end..].Fill(source[^1]);
        }
    }

    private void Resample(Plane luma, Box region)
    {
        float[] rented = ArrayPool<float>.Shared.Rent(_pixels.Length);
        Span<float> levels = rented.AsSpan(0, _pixels.Length);
        PatchSampler.Sample(luma, region, levels, Width, Height);
        TensorPrimitives.Round<float>(levels, levels);
        TensorPrimitives.ConvertToIntegerNative<float, int>(levels, _pixels);
        ArrayPool<float>.Shared.Return(rented);
    }
}
