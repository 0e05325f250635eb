using System.Numerics;
using Cfl.Limited.Hog;

namespace Pipeline.Numerics.Tests;

public sealed class ChannelSolverTests
{
    private const int Side = 20, Channels = 16;
    private const float Sigma = 1.5f;

    private static readonly int[] Cells = [.. Enumerable.Range(0, Side * Side)];

    [Theory]
    [InlineData(2, 2)]
    [InlineData(4, 2)]
    [InlineData(2, 6)]
    public void The_filter_converges_to_the_least_squares_solution_and_is_zero_outside_its_support(int width, int height)
    {
        float[] x = Samples.Noise(Cells.Length * Channels, width), h = new float[x.Length];
        var fft = new RealFft2D(Side, Side, Channels);
        Spectrum model = fft.CreateSpectrum(), filter = fft.CreateSpectrum();
        fft.Forward(x, model);
        var solver = new ChannelSolver(Side, Channels, MathF.Sqrt(width * height), Sigma);

        solver.Solve(model, filter, (float)width / height, iterations: 400, penalty: 0.3f, growth: 1);

        // The objective is convex, so its minimum is where the error is orthogonal to every tap's input.
        fft.Inverse(filter, h);
        bool IsInside(int tap) => Math.Abs(tap / Channels % Side + 0.5 - Side / 2) < width / 2.0
            && Math.Abs(tap / Channels / Side + 0.5 - Side / 2) < height / 2.0;
        int[] taps = [.. Enumerable.Range(0, h.Length).Where(IsInside)];
        double[] label =
            [.. Cells.Select(shift => Math.Exp(-(Square(shift % Side) + Square(shift / Side)) / (2 * Sigma * Sigma)))];
        double[] error = [.. Cells.Select(shift => label[shift] - taps.Sum(tap => h[tap] * x[Shifted(tap, shift)]))];
        double Slope(double[] residual) =>
            taps.Max(tap => Math.Abs(Cells.Sum(shift => residual[shift] * x[Shifted(tap, shift)])));
        Assert.InRange(Slope(error), 0, 1e-3 * Slope(label));
        Assert.InRange(h.Where((_, tap) => !IsInside(tap)).Max(Math.Abs), 0, 1e-4 * h.Max(Math.Abs));
    }

    [Fact]
    public void A_blended_sample_is_moved_by_parts_of_a_cell_to_the_middle()
    {
        static float[] Waves(float dx, float dy) => [.. Enumerable.Range(0, Cells.Length * Channels).Select(i =>
            float.CosPi(2 * (i % Channels - 7) * (i / Channels % Side - dx) / Side
                + 2 * (i % Channels / 2) * (i / Channels / Side - dy) / Side))];
        var fft = new RealFft2D(Side, Side, Channels);
        Spectrum sample = fft.CreateSpectrum(), model = fft.CreateSpectrum();
        float[] before = Samples.Noise(Cells.Length * Channels, 1), after = new float[before.Length];
        fft.Forward(Waves(1.3f, -2.6f), sample);
        fft.Forward(before, model);

        new SpectrumShifter(Side).Blend(sample, new Vector2(1.3f, -2.6f), 0.25f, model);

        fft.Inverse(model, after);
        Samples.AssertClose(before.Zip(Waves(0, 0), (old, wave) => 0.75 * old + 0.25 * wave), after, 1e-4);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.5f, -0.5f)]
    [InlineData(-0.3f, 0.12f)]
    public void A_narrow_peak_has_the_same_height_wherever_it_lies_between_cells(float dx, float dy)
    {
        float[] values = [.. Cells.Select(i =>
            MathF.Exp(-new Vector2(i % Side - 9 - dx, i / Side - 11 - dy).LengthSquared() / 1.6f))];

        var (offset, height) = SubcellPeak.Refine(values, Side, 9, 11);

        Assert.InRange(Vector2.Distance(offset, new Vector2(dx, dy)), 0, 0.05);
        Assert.Equal(1, height, 0.04);
    }

    private static double Square(int shift) => Math.Pow(Math.Min(shift, Side - shift), 2);

    private static int Shifted(int tap, int shift) =>
        ((tap / Channels / Side + shift / Side) % Side * Side + (tap / Channels + shift) % Side) * Channels + tap % Channels;
}
