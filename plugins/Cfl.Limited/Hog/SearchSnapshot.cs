using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>One track's copy of its last window and response. The window is kept in full only once someone has watched.</summary>
internal sealed class SearchSnapshot
{
    private readonly int _side;
    private readonly float[] _grey, _response;
    private float[]? _patch;
    private bool _hasPatch;

    public SearchSnapshot(HogWorkspace work)
    {
        _side = work.Tuning.Cells;
        _grey = work.Features.Grey.ToArray();
        _response = work.Response.Values.ToArray();
    }

    public void Keep(HogWorkspace work)
    {
        work.Features.Grey.CopyTo(_grey);
        work.Response.Values.CopyTo(_response);
        _hasPatch = work.Features.Patch.TryCopyTo(_patch);
    }

    public TrackerView View(float[] filter)
    {
        int pixels = _side * GradientHistograms.CellSize;
        _patch ??= new float[pixels * pixels];
        return new TrackerView(
            _hasPatch ? new ValueMap(pixels, pixels, _patch.ToArray()) : new ValueMap(_side, _side, _grey.ToArray()),
            new ValueMap(_side, _side, filter),
            new ValueMap(_side, _side, _response.ToArray()));
    }
}
