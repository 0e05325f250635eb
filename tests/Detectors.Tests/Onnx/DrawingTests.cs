using System.Drawing;
using Detectors.Onnx.Drawing;

namespace Detectors.Tests.Onnx;

public sealed class DrawingTests : ModelTests
{
    private static readonly PixelConvention Rgb = new(IsBgr: false, Scale: 1, Padding: 0, IsCentered: false);

    // The standards' own values for full red, green and blue.
    [Theory]
    [InlineData(ColorMatrix.Bt601, 81, 90, 240, 0)]
    [InlineData(ColorMatrix.Bt601, 145, 54, 34, 1)]
    [InlineData(ColorMatrix.Bt709, 63, 102, 240, 0)]
    [InlineData(ColorMatrix.Bt709, 173, 42, 26, 1)]
    [InlineData(ColorMatrix.Bt709, 32, 240, 118, 2)]
    [InlineData(ColorMatrix.Bt2020, 74, 97, 240, 0)]
    [InlineData(ColorMatrix.Bt2020, 164, 47, 25, 1)]
    public void Colours_follow_the_frames_matrix(ColorMatrix matrix, byte y, byte u, byte v, int channel)
    {
        var all = new Rectangle(0, 0, 19, 2);
        float[] tensor = new float[3 * 38];
        new Letterbox(all.Size, all, all, Rgb).Draw(Solid(19, 2, y, u, v) with { ColorMatrix = matrix }, tensor);
        Assert.All(tensor, (level, i) => Assert.Equal(i / 38 == channel ? 255 : 0, level, 1.5));
    }

    [Fact]
    public void Resizing_agrees_with_the_plain_formula_for_any_region_and_size()
    {
        var random = new Random(1);
        byte[] pixels = new byte[97 * 60];
        random.NextBytes(pixels);
        var plane = new Plane(pixels, 90, 60, stride: 97);
        for (int i = 0; i < 200; i++)
        {
            var (x, y) = (random.Next(90), random.Next(60));
            var area = new Rectangle(x, y, random.Next(1, 91 - x), random.Next(1, 61 - y));
            var size = new Size(random.Next(1, 30), random.Next(1, 12));
            bool averages = i % 4 > 0;
            using var resizer = new PlaneResizer(area, size, averages);
            int row = random.Next(size.Height);
            float[] values = new float[size.Width];
            resizer.ReadRow(plane, row, values);
            Assert.All(values, (value, column) => Assert.Equal(
                Weights(row, size.Height, area.Height, averages).Sum(down => Weights(column, size.Width, area.Width, averages)
                    .Sum(across => down.Weight * across.Weight * plane.Row(y + down.Pixel)[x + across.Pixel])),
                value,
                tolerance: 0.02));
        }
    }

    private static IEnumerable<(int Pixel, double Weight)> Weights(int index, int length, int sourceLength, bool averages)
    {
        double step = (double)sourceLength / length;
        double center = Math.Clamp((index + 0.5) * step - 0.5, 0, sourceLength - 1);
        return Enumerable.Range(0, sourceLength).Select(pixel => (pixel, Math.Max(0, averages && step > 2
            ? (Math.Min(pixel + 1, (index + 1) * step) - Math.Max(pixel, index * step)) / step
            : 1 - Math.Abs(pixel - center))));
    }
}
