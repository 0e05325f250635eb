using Pipeline.Host.Demo;

namespace Host.Tests.Commands;

public sealed class DemoConfigTests
{
    [Theory]
    [InlineData("", true)]
    [InlineData("# mine\n", false)]
    public void The_config_of_an_earlier_demo_is_replaced_unless_it_was_edited(string edit, bool isReplaced)
    {
        using var folder = new ScratchFolder();
        string earlier = File.ReadAllText(Path.Combine(Checkout.Root, "tests/Host.Tests/Fixtures/demo-release1.yaml")) + edit;
        string present = File.ReadAllText(DemoFiles.EnsureConfig(folder["new.yaml"]));

        string path = DemoFiles.EnsureConfig(folder.Write("cfltrack.yaml", earlier));

        Assert.Equal(isReplaced ? present : earlier, File.ReadAllText(path));
    }
}
