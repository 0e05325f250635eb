using System.Numerics;
using Pipeline.Engine.Motion;

namespace Engine.Tests.Motion;

public sealed class CameraMotionTests
{
    [Theory]
    [InlineData(640, 480)]
    [InlineData(1242, 376)]
    [InlineData(2560, 1440)]
    public void A_shift_of_the_whole_picture_is_measured_whatever_crosses_in_front(int width, int height)
    {
        var random = new Random(width);
        for (int i = 0; i < 4; i++)
        {
            var shift = new Vector2(random.Next(-30, 31), random.Next(-30, 31));

            Vector2 measured =
                Estimate(width, height, (x, y) => x < width / 4 ? Texture(x + 20, y) : Texture(x - shift.X, y - shift.Y));

            Assert.InRange(Vector2.Distance(shift, measured), 0, 3);
        }
    }

    [Fact]
    public void A_large_object_a_change_of_light_and_a_blank_picture_are_no_camera_motion()
    {
        Assert.InRange(Estimate(640, 480, (x, y) => Texture(x < 250 ? x - 16 : x, y)).Length(), 0, 1);
        Assert.InRange(Estimate(640, 480, (x, y) => Texture(x, y) + 30).Length(), 0, 1);
        Assert.Equal(default, Estimate(640, 480, (_, _) => 16));
        Assert.Equal(default, Estimate(20, 7, (x, y) => Texture(x - 8, y)));
    }

    private static float Texture(float x, float y) =>
        120 + 30 * MathF.Sin(x / 23 + 2 * MathF.Sin(y / 41)) + 30 * MathF.Sin(y / 19 + 2 * MathF.Sin(x / 53));

    private static Vector2 Estimate(int width, int height, Func<float, float, float> second)
    {
        var grid = new LumaGrid(width, height);
        var motion = new CameraMotion(grid);
        foreach (Func<float, float, float> shade in (Func<float, float, float>[])[Texture, second])
        {
            byte[] pixels = new byte[width * height];
            for (int i = 0; i < pixels.Length; i++)
            {
                pixels[i] = (byte)shade(i % width, i / width);
            }

            grid.Read(new Pipeline.Abstractions.Plane(pixels, width, height, width));
            motion.Update(0);
        }

        return motion.Shift;
    }
}
