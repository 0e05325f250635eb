using System.Numerics.Tensors;
using Baselines.Search;
using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Baselines.Kernelized;

/// <summary>Moves to the peak of a <see cref="KernelFilter"/>'s response. The box keeps its size.</summary>
internal sealed class KernelTracker : ITracker
{
    private readonly KernelOptions _options;
    private readonly IWindowFeatures _features;
    private readonly KernelFilter _filter;
    private readonly float[] _values;

    public KernelTracker(KernelOptions options, IWindowFeatures features, in Frame frame, Box box)
    {
        _options = options;
        _features = features;
        _values = new float[features.Columns * features.Rows * features.Channels];
        double targetSide = Math.Sqrt(features.Columns * features.Rows) / options.WindowScale;
        _filter = new KernelFilter(features, options, (float)(options.LabelSigma * targetSide));
        _features.Extract(frame.Luma, WindowOf(box), _values);
        _filter.Learn(_values, rate: 1);
    }

    /// <summary>
    /// The window's size in cells: a size that the FFT can take, and a multiple of <paramref name="multiple"/>.
    /// </summary>
    public static (int Columns, int Rows) CellsFor(Box box, KernelOptions options, int cellSize, int multiple)
    {
        var grid = TargetGrid.For(box, options.MaxSide);
        return (Cells(grid.Width), Cells(grid.Height));

        int Cells(int side) => multiple * RealFft2D.NextSize((int)Math.Round(side * options.WindowScale / cellSize / multiple));
    }

    public Sighting Locate(in Frame frame, Box predicted)
    {
        Box window = WindowOf(predicted);
        _features.Extract(frame.Luma, window, _values);
        ReadOnlySpan<float> response = _filter.Respond(_values);
        var peak = Peak.Find(response, _features.Columns, _features.Rows);
        var (x, y) = peak.ToShift(_features.Columns, _features.Rows);
        Box found = predicted with
        {
            X = predicted.X + x * window.Width / _features.Columns,
            Y = predicted.Y + y * window.Height / _features.Rows,
        };
        return _options.Judge(found, peak.Value - TensorPrimitives.Average(response));
    }

    public void Learn(in Frame frame, Box box)
    {
        _features.Extract(frame.Luma, WindowOf(box), _values);
        _filter.Learn(_values, (float)_options.LearningRate);
    }

    private Box WindowOf(Box box)
    {
        var (width, height) = TargetGrid.Extent(box);
        return Box.FromCenter(
            box.CenterX, box.CenterY, width * (float)_options.WindowScale, height * (float)_options.WindowScale);
    }
}
