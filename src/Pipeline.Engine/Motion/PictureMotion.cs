using System.Numerics;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Motion;

/// <summary>All that is measured on a camera's whole picture, for frames of one size with no break between them.</summary>
internal sealed class PictureMotion
{
    private readonly LumaGrid _grid;
    private readonly CameraMotion _camera;
    private readonly ViewMonitor _view;

    public PictureMotion(int frameWidth, int frameHeight)
    {
        _grid = new LumaGrid(frameWidth, frameHeight);
        _camera = new CameraMotion(_grid);
        _view = new ViewMonitor(_grid);
    }

    /// <inheritdoc cref="CameraMotion.Shift"/>
    public Vector2 Shift => _camera.Shift;

    public ViewStatus View { get; private set; }

    public void Update(in Frame frame, double now)
    {
        _grid.Read(frame.Luma);
        _camera.Update(now);
        View = _view.Update(now, _camera);
    }

    public ActivityMap CreateActivityMap() => new(_grid);
}
