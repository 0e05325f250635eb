using System.Numerics;
using Pipeline.Abstractions;

namespace Detectors.Basic.Motion;

/// <summary>What is known of one view, in one kind of light, and the steps from a picture of it to its objects.</summary>
internal sealed class View
{
    // Smaller regions are noise, even as parts of an object.
    private const int LeastPartCells = 3;

    // A region that barely passes the threshold, on average, is the crest of noise or of a change of light.
    private const float LeastMeanDifference = 1.4f;

    // What has rested this long without being taken for an object is scenery.
    private const float SceneryRestSeconds = 2.5f;

    // With more of its landmarks missing, the picture is of something else.
    private const float MostMissing = 0.6f;

    // A camera counts as unsteady for this long after it has moved.
    private const float UnsteadySeconds = 2;

    // The background is moved to the picture when a corner is this share of the width out of place.
    private const float MostDrift = 0.08f;

    private readonly CellGrid _grid;
    private readonly MotionOptions _options;
    private readonly float[][] _picture;
    private readonly Background _background;
    private readonly Alignment _alignment;
    private readonly Evidence _evidence;
    private readonly RegionFinder _regions;
    private readonly List<Region> _none = [];
    private readonly List<Detection> _detections = [];
    private Stage? _direct, _aligned;
    private float _steadySeconds;

    /// <param name="picture">The planes that each new picture is written to.</param>
    public View(CellGrid grid, MotionOptions options, float[][] picture)
    {
        _grid = grid;
        _options = options;
        _picture = picture;
        _background = new Background(grid, (float)options.Threshold);
        _alignment = new Alignment(grid, _background);
        _evidence = new Evidence(grid);
        _regions = new RegionFinder(grid);
        Restart();
    }

    /// <summary>For how long it has been watched.</summary>
    public float Seconds { get; private set; }

    /// <summary>Takes the picture for the background.</summary>
    public void Restart()
    {
        _background.Restart(_picture);
        _alignment.Restart();
        _evidence.Clear();
        _steadySeconds = UnsteadySeconds;
        Seconds = 0;
    }

    /// <summary>Returns the objects, or null, with nothing learnt, when the picture is not of this view.</summary>
    /// <param name="mostNoiseGrowth">How many times noisier than the last the picture may be.</param>
    public IReadOnlyList<Detection>? Detect(float elapsedSeconds, float mostNoiseGrowth)
    {
        Matrix3x2 before = _alignment.Transform;
        bool hasMoved = _alignment.Follow(_picture[0], elapsedSeconds, _steadySeconds < UnsteadySeconds);
        Stage stage = Align();
        if (!_background.Lighting.Measure(_background.Channels, stage.Picture, _background.Changed, mostNoiseGrowth)
            || _alignment.MissingShare(stage.Picture[0]) > MostMissing)
        {
            _alignment.Transform = before;
            return null;
        }

        Seconds += elapsedSeconds;
        _steadySeconds = hasMoved ? 0 : _steadySeconds + elapsedSeconds;
        _background.Observe(stage.Picture, elapsedSeconds, _steadySeconds < UnsteadySeconds);
        AbsorbScenery(stage);
        List<Region> changed = _background.HasChanged ? _regions.Find(_background.Changed) : _none;
        Matrix3x2.Invert(_alignment.Transform, out var inverse);
        _evidence.Observe(FindBlobs(stage, changed), Warp.Apply(_grid.Bounds, inverse).Intersect(_grid.Bounds), elapsedSeconds);
        foreach (Region region in changed)
        {
            if (!_evidence.IsInObject(region))
            {
                _background.Desensitize(region, elapsedSeconds);
            }
        }

        var detections = Report();
        if (stage == _aligned && (_steadySeconds >= UnsteadySeconds || Drift() > MostDrift * _grid.Width))
        {
            _evidence.Move(_alignment.Transform);
            _background.Move(_picture, inverse, _evidence.Trails);
            _alignment.Restart();
        }

        return detections;
    }

    /// <summary>The picture in the background's cells. What the camera has turned away from counts as unchanged.</summary>
    private Stage Align()
    {
        if (_alignment.Transform.IsIdentity)
        {
            return _direct ??= new Stage(_grid, _picture, _background);
        }

        _aligned ??= new Stage(_grid, [.. _picture.Select(_ => _grid.NewPlane<float>())], _background);
        for (int c = 0; c < _picture.Length; c++)
        {
            Warp.Resample(_grid, _picture[c], _alignment.Transform, _background.Channels[c], _aligned.Picture[c]);
        }

        return _aligned;
    }

    private float Drift()
    {
        float most = 0;
        foreach (Vector2 corner in (ReadOnlySpan<Vector2>)[default, new(_grid.Width, _grid.Height)])
        {
            most = MathF.Max(most, Vector2.Distance(corner, Vector2.Transform(corner, _alignment.Transform)));
        }

        return most;
    }

    /// <summary>Judging the resting cells apart clears a ghost while the object that left it still touches it.</summary>
    private void AbsorbScenery(Stage stage)
    {
        if (!_background.HasResting)
        {
            return;
        }

        foreach (Region region in _regions.Find(_background.Resting))
        {
            float seconds = MeanSecondsAtRest(region);
            bool isInObject = _evidence.IsInObject(region);

            // In dusk or glare, an object that has stopped loses its outline for a while.
            bool isScenery = isInObject
                ? _background.Lighting.IsFamiliar && stage.Scenery.HasNoOutline(region, isInObject)
                : seconds > SceneryRestSeconds || stage.Scenery.HasNoOutline(region, isInObject) || stage.Scenery.IsRelit(region);
            if (isScenery || seconds > _options.HoldSeconds)
            {
                _background.Absorb(stage.Picture, region);
            }
        }
    }

    private List<Blob> FindBlobs(Stage stage, List<Region> changed)
    {
        stage.Blobs.Clear();
        foreach (Region region in changed)
        {
            if (region.Area >= LeastPartCells && !stage.Scenery.IsRelit(region))
            {
                stage.Blobs.Add(region);
            }
        }

        List<Blob> blobs = stage.Blobs.Join();
        int kept = 0;
        for (int i = 0; i < blobs.Count; i++)
        {
            Blob blob = blobs[kept] = blobs[i];
            bool isLarge = blob.Cells.Count >= _options.MinArea * _grid.Count;
            kept += isLarge && blob.MeanDifference >= LeastMeanDifference && !blob.IsStreak ? 1 : 0;
        }

        blobs.RemoveRange(kept, blobs.Count - kept);
        return blobs;
    }

    private float MeanSecondsAtRest(Region region)
    {
        float sum = 0;
        foreach (Run run in region.Runs)
        {
            foreach (float seconds in _background.SecondsAtRest.AsSpan(run.Y * _grid.Width + run.Left, run.Right - run.Left))
            {
                sum += seconds;
            }
        }

        return sum / region.Area;
    }

    private Detection[] Report()
    {
        _detections.Clear();
        foreach (ref readonly Trail trail in _evidence.Trails)
        {
            Box box = Warp.Apply(trail.Blob.Box, _alignment.Transform).Intersect(_grid.Bounds);
            if (trail.IsWorthReporting && box.IsValid)
            {
                _detections.Add(new Detection(box.Scale(_grid.CellSize, _grid.CellSize), trail.Score, MotionDetector.Class));
            }
        }

        return _detections.ToArray();
    }

    /// <summary>A picture's planes, and what reads them.</summary>
    private sealed class Stage
    {
        public Stage(CellGrid grid, float[][] picture, Background background)
        {
            Picture = picture;
            Scenery = new Scenery(grid, picture, background);
            Blobs = new Blobs(grid, picture, background, Scenery);
        }

        public float[][] Picture { get; }

        public Scenery Scenery { get; }

        public Blobs Blobs { get; }
    }
}
