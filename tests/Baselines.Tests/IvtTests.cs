using Baselines.Ivt;
using Baselines.Search;

namespace Baselines.Tests;

public sealed class IvtTests
{
    [Fact]
    public void Without_forgetting_the_basis_equals_principal_components_of_all_patches()
    {
        const int Size = 24;
        var random = new Random(1);
        float[][] patches = [.. Enumerable.Range(0, 15)
            .Select(i => Pictures.Values(random, Size).Select(value => value + i / 10f).ToArray())];
        var basis = new Eigenbasis(new IvtOptions { Forgetting = 1 }, patches[0]);
        Array.ForEach(patches[1..], patch => basis.Add(patch));

        Assert.Equal(patches.Length - 1, basis.Rank);
        float[] mean = [.. Enumerable.Range(0, Size).Select(i => patches.Average(patch => patch[i]))];
        int[] components = [.. Enumerable.Range(0, basis.Rank)];
        for (int i = 0; i < Size; i++)
        {
            Assert.Equal(mean[i], basis.Mean[i], 1e-5);
            for (int j = 0; j < Size; j++)
            {
                double covariance = patches.Average(patch => (patch[i] - mean[i]) * (patch[j] - mean[j]));
                Assert.Equal(
                    covariance, components.Sum(k => basis.Variance(k) * basis.Component(k)[i] * basis.Component(k)[j]), 1e-4);
            }
        }
    }

    [Fact]
    public void Components_stay_orthonormal_over_many_updates()
    {
        var random = new Random(1);
        var basis = new Eigenbasis(new IvtOptions(), Pictures.Values(random, 64));
        for (int i = 0; i < 2000; i++)
        {
            basis.Add(Pictures.Values(random, 64));
        }

        float[][] components = [.. Enumerable.Range(0, basis.Rank).Select(k => basis.Component(k).ToArray())];
        Assert.Equal(16, components.Length);
        Assert.All(
            components, a => Assert.All(components, b => Assert.Equal(a == b ? 1 : 0, a.Zip(b, (p, q) => p * q).Sum(), 1e-4)));
    }

    [Fact]
    public void A_warp_samples_the_points_that_its_pose_names()
    {
        var box = new Box(40, 28, 32, 64);
        var pose = new Pose(X: 3.3f, Y: -2.6f, Width: 1.1f, Height: 0.9f, Angle: 0.3f, Skew: 0.1f);
        var sampler = new AffineSampler();
        float[] patch = new float[AffineSampler.Pixels];
        sampler.Sample(Pictures.Paint(120, 120, (x, y) => 130 + x - y), box);
        sampler.Warp(pose, patch);
        for (int i = 0; i < patch.Length; i++)
        {
            double v = ((i / AffineSampler.Side + 0.5) / AffineSampler.Side - 0.5) * box.Height * pose.Height;
            double u = ((i % AffineSampler.Side + 0.5) / AffineSampler.Side - 0.5) * box.Width * pose.Width + pose.Skew * v;
            double x = box.CenterX + pose.X + u * Math.Cos(pose.Angle) - v * Math.Sin(pose.Angle);
            double y = box.CenterY + pose.Y + u * Math.Sin(pose.Angle) + v * Math.Cos(pose.Angle);
            Assert.Equal(130 + x - y, patch[i] * SearchWindow.LumaRange, 0.5);
        }
    }

    [Fact]
    public void Particles_survive_in_proportion_to_their_likelihood()
    {
        var cloud = new ParticleCloud(3);
        new[] { 7 + MathF.Log(3), 500, 7 }.CopyTo(cloud.Errors, 0);
        Enumerable.Range(0, 3).Select(x => Pose.Identity with { X = x }).ToArray().CopyTo(cloud.Poses, 0);
        var drawn = new Pose[8];
        cloud.Resample(temperature: 1, drawn);
        Assert.Equal([-2, -2, 0, 0, 0, 0, 0, 0], drawn.Select(pose => pose.X));
    }

    [Fact]
    public void The_box_grows_with_the_target()
    {
        var scene = new TestScene();
        static Box At(int frame) => Box.FromCenter(150, 120, 50 + frame * 0.4f, 50 + frame * 0.4f);
        Box box = At(0);
        var tracker = new IvtTracker(new IvtOptions(), scene.Draw(0, box), box);
        for (int i = 1; i <= 40; i++)
        {
            Frame frame = scene.Draw(i, At(i));
            box = tracker.Locate(frame, box).Box;
            tracker.Learn(frame, box);
        }

        Assert.InRange(box.IoU(At(40)), 0.8, 1);
    }
}
