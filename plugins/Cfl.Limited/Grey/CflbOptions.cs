using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Pipeline.Numerics;

namespace Cfl.Limited.Grey;

internal sealed class CflbOptions : GreyTrackerOptions
{
    public CflbOptions() => ContrastFloor = 10;

    [Description("The filter's side over the target's. More takes in the surroundings; it never exceeds the window.")]
    [Range(0.25, 8.0)]
    public double FilterScale { get; set; } = 1;

    [Description("ADMM steps per frame. More is closer to the exact filter, and slower.")]
    [Range(1, 1000)]
    public int Iterations { get; set; } = 4;

    [Description("Lambda, as a multiple of the window's mean spectral energy. More gives a smoother filter.")]
    [Range(0.0, 1000.0)]
    public double Regularization { get; set; } = 0.15;

    [Description("The first mu of ADMM, as a multiple of the window's mean spectral energy.")]
    [Range(0.0001, 1000.0)]
    public double Penalty { get; set; } = 1;

    [Description("Beta: the factor on mu after each step.")]
    [Range(1.0, 100.0)]
    public double PenaltyGrowth { get; set; } = 1.1;

    [Description("The limit of mu's growth, on the scale of the penalty.")]
    [Range(0.0001, 1000.0)]
    public double MaxPenalty { get; set; } = 20;

    [Description("Starts ADMM from the last frame's filter instead of from zero.")]
    public bool WarmStart { get; set; }
}
