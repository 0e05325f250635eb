namespace Pipeline.Abstractions;

/// <summary>
/// A detector that keeps nothing between frames and can look at part of one. The worker then chooses where and at
/// what size the model runs, and shares the model's time between cameras.
/// </summary>
public interface IRegionDetector : IDetector
{
    /// <summary>The model in use. It can change between calls, when the model's file is replaced.</summary>
    DetectorModel Model { get; }

    /// <summary>
    /// Resizes <paramref name="region"/> by <paramref name="scale"/> and runs the model on it. Returns the objects after
    /// non-maximum suppression, weak ones included, in the frame's pixels and clipped to the region.
    /// </summary>
    /// <param name="frame">The whole picture.</param>
    /// <param name="region">Whole pixels, inside the frame.</param>
    /// <param name="scale">
    /// The model's pixels for each of the frame's. A model of fixed size fits the region to its input and ignores this.
    /// </param>
    /// <param name="cancellation">
    /// Fires when the worker gives up on a stuck call. Other cameras must go on even if that call never returns.
    /// </param>
    /// <exception cref="OperationCanceledException">The call was cancelled.</exception>
    IReadOnlyList<Detection> Detect(in Frame frame, Box region, float scale, CancellationToken cancellation);
}

/// <summary>What the worker needs to know of a model to plan its calls.</summary>
/// <param name="Id">
/// Equal for detectors that share one loaded model, so that the worker shares its time between their cameras.
/// </param>
/// <param name="InputWidth">The width that the model was made for, or that the user chose.</param>
/// <param name="InputHeight">The height that the model was made for, or that the user chose.</param>
/// <param name="SizeStep">The input's sides are padded up to multiples of this. It is 0 when the size is fixed.</param>
/// <param name="StrongScore">The score from which this kind of model is usually right.</param>
public sealed record DetectorModel(string Id, int InputWidth, int InputHeight, int SizeStep, float StrongScore);
