using Pipeline.Abstractions;

namespace Pipeline.Engine.Detectors.Planning;

/// <summary>Shapes regions for one model on frames of one size, and says what they cost.</summary>
internal readonly record struct RegionGeometry(DetectorModel Model, Box Frame, PlanningParameters Parameters)
{
    /// <summary>The whole picture, in its own shape and at about this cost if the model allows that.</summary>
    public DetectionRegion Sweep(float cost)
    {
        if (Model.SizeStep == 0)
        {
            return new(Frame, MathF.Min(Model.InputWidth / Frame.Width, Model.InputHeight / Frame.Height));
        }

        // The shorter side is a whole number of steps, so that only the longer one is padded.
        float scale = MathF.Min(Parameters.MostScale, MathF.Sqrt(cost * InputArea / Frame.Area));
        float side = MathF.Min(Frame.Width, Frame.Height);
        return new(Frame, MathF.Max(1, MathF.Round(side * scale / Model.SizeStep)) * Model.SizeStep / side);
    }

    private float InputArea => (float)Model.InputWidth * Model.InputHeight;

    /// <summary>The scale at which the model sees an object of this size well.</summary>
    public float ScaleFor(Box box) => MathF.Min(Parameters.MostScale, Parameters.ObjectSize / MathF.Sqrt(box.Area));

    /// <summary>What moves may be a row of objects, or only the edge of one, so it is neither shrunk much nor enlarged.</summary>
    public float ScaleForMotion(Box area) => MathF.Max(
        Parameters.LeastShareOfSize * Sweep(Parameters.SweepCost).Scale,
        MathF.Min(1, ScaleFor(area with { Width = MathF.Min(area.Width, area.Height) })));

    /// <summary>A crop of an object with its surroundings.</summary>
    public DetectionRegion Around(Box box, float uncertainty, float scale)
    {
        float margin = uncertainty + Parameters.Context * Parameters.ObjectSize / scale;
        var wanted = Box.FromCenter(box.CenterX, box.CenterY, box.Width + 2 * margin, box.Height + 2 * margin).Intersect(Frame);
        return new(wanted, Model.SizeStep == 0 ? MathF.Min(scale, ScaleThatFits(wanted)) : scale);
    }

    public static DetectionRegion Union(DetectionRegion a, DetectionRegion b) =>
        new(a.Box.Union(b.Box), MathF.Max(a.Scale, b.Scale));

    /// <returns>Infinity if the model cannot take the region at its scale.</returns>
    public double Cost(DetectionRegion region) =>
        Model.SizeStep > 0
            ? Parameters.CallCost + Padded(region.Box.Width * region.Scale) * Padded(region.Box.Height * region.Scale) / InputArea
            : region.Scale <= ScaleThatFits(region.Box) * 1.001f ? 1 : double.PositiveInfinity;

    /// <summary>Widens a region to whole pixels, with picture where the model would otherwise get padding.</summary>
    public DetectionRegion Fill(DetectionRegion region)
    {
        var (box, scale) = region;
        var (x, width) = Span(box.CenterX, Model.SizeStep == 0 ? Model.InputWidth : Padded(box.Width * scale), Frame.Width);
        var (y, height) = Span(box.CenterY, Model.SizeStep == 0 ? Model.InputHeight : Padded(box.Height * scale), Frame.Height);
        return new(new Box(x, y, width, height), scale);

        (float Start, float Length) Span(float center, float inputSide, float limit)
        {
            float length = Math.Clamp(MathF.Floor(inputSide / scale + 0.01f), 1, limit);
            return (Math.Clamp(MathF.Round(center - length / 2), 0, limit - length), length);
        }
    }

    private float ScaleThatFits(Box box) => MathF.Min(Model.InputWidth / box.Width, Model.InputHeight / box.Height);

    private float Padded(float side) => MathF.Max(1, MathF.Ceiling((side - 0.01f) / Model.SizeStep)) * Model.SizeStep;
}
