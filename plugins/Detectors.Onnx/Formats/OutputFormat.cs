using System.Drawing;
using Detectors.Onnx.Drawing;
using Detectors.Onnx.Sessions;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Formats;

/// <summary>A box that a model proposes, in the pixels of its input.</summary>
internal readonly record struct Candidate(Box Box, float Score, int Class);

/// <summary>The conventions of one family of models.</summary>
internal abstract class OutputFormat
{
    public abstract PixelConvention Pixels { get; }

    /// <summary>Null when the model gives labels and does not show how many it has.</summary>
    public abstract int? ClassCount { get; }

    public abstract float DefaultMinScore { get; }

    /// <summary>
    /// YOLOX, whose authors show boxes from 0.3, is usually right from 0.5. Other families are taken to be so the same
    /// share of the way from their own threshold to 1.
    /// </summary>
    public float StrongScore => MathF.Round(float.Lerp(DefaultMinScore, 1, (0.5f - 0.3f) / (1 - 0.3f)), 2);

    /// <summary>Whether the model was trained to give one box for each object.</summary>
    public virtual bool IsNmsFree => false;

    /// <summary>An input is padded to at least this many pixels a side.</summary>
    public virtual int SmallestSide => 1;

    public abstract List<Candidate> Decode(IReadOnlyList<OutputTensor> outputs, Size input, float minScore);
}
