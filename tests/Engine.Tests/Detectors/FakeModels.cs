using System.Collections.Concurrent;
using Engine.Tests.Tracking;
using Pipeline.Engine.Plugins;

namespace Engine.Tests.Detectors;

/// <summary>
/// A model that reports the things in a region that are large enough at its scale, cut off at the region's sides.
/// </summary>
internal sealed class FakeModels(World world) : DetectorFactory<FakeOptions>
{
    private const float SmallestVisible = 14;

    public override string Name => "model";

    public override string Description => "";

    public DetectorModel Model { get; set; } = new("shared", 416, 416, 32, 0.5f);

    public ConcurrentQueue<(long Frame, Box Region, float Scale)> Calls { get; } = [];

    /// <summary>Runs at the start of each call.</summary>
    public Action<CancellationToken> OnCall { get; set; } = _ => { };

    public Configured<DetectorFactory> Configured() => new(this, new FakeOptions());

    /// <summary>The pixels that the model was given from this frame on, in inputs of its own size.</summary>
    public double CostSince(long frame) => Calls.Where(call => call.Frame >= frame).Sum(call =>
        Model.SizeStep == 0 ? 1 : call.Region.Area * call.Scale * call.Scale / (Model.InputWidth * Model.InputHeight));

    protected override IDetector Create(FakeOptions options) => new Instance(this, world);

    private sealed class Instance(FakeModels owner, World world) : IRegionDetector
    {
        public DetectorModel Model => owner.Model;

        public IReadOnlyList<Detection> Detect(in Frame frame) => throw new InvalidOperationException("It takes regions.");

        public IReadOnlyList<Detection> Detect(in Frame frame, Box region, float scale, CancellationToken cancellation)
        {
            Assert.Equal(region, region.Intersect(frame.Bounds));
            Assert.All([region.X, region.Y, region.Width, region.Height], side => Assert.True(float.IsInteger(side)));
            owner.Calls.Enqueue((frame.Index, region, scale));
            owner.OnCall(cancellation);
            scale = Model.SizeStep > 0 ? scale : MathF.Min(Model.InputWidth / region.Width, Model.InputHeight / region.Height);
            return
            [
                .. from thing in world.On(frame)
                   let seen = thing.Box.Intersect(region)
                   where thing is { Visible: true, Detectable: true } && MathF.Sqrt(seen.Area) * scale >= SmallestVisible
                   select new Detection(seen, thing.Score, thing.Class),
            ];
        }
    }
}
