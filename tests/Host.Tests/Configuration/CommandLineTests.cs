namespace Host.Tests.Configuration;

public sealed class CommandLineTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("srve", "Did you mean \"serve\"?")]
    [InlineData("serve", "--config")]
    [InlineData("check --confg x", "Did you mean \"--config\"?")]
    [InlineData("serve --config absent.yaml", "absent.yaml: there is no such config file.")]
    [InlineData("plugins mose", "Did you mean \"mosse\"?")]
    [InlineData("plugins --plugins absent", "There is no plugin folder absent.")]
    public void Bad_usage_gets_one_line_and_exit_code_2(string arguments, string expected) =>
        AssertRefused(expected, arguments.Split(' '));

    [Fact]
    public void An_address_that_Kestrel_would_take_for_every_interface_is_refused() =>
        AssertRefused(
            "cannot listen on", "serve", "--config", _folder.Write("c.yaml", "cameras: {}"), "--urls", "http://127.0.0.1:80a80");

    [Fact]
    public void Check_refuses_an_open_address_without_a_token_as_serve_would() =>
        AssertRefused("token", "check", "--config", _folder.Write("c.yaml", "urls: http://0.0.0.0:8080\ncameras: {}"));

    [Theory]
    [InlineData("path: damaged.pfx")]
    [InlineData("path: damaged.pfx, keyPath: damaged.pfx")]
    public void A_damaged_certificate_is_bad_input(string keys)
    {
        _folder.Write("damaged.pfx", "not a certificate");
        string config = _folder.Write("c.yaml", $"cameras: {{}}\nkestrel: {{ certificates: {{ default: {{ {keys} }} }} }}");
        AssertRefused("certificate", "serve", "--config", config, "--urls", "https://127.0.0.1:0");
    }

    [Fact]
    public void A_broken_plugin_is_named() =>
        AssertRefused(
            $"{_folder.Write("Broken/Broken.dll", "not an assembly")} cannot be loaded", "plugins", "--plugins", _folder.Root);

    [Fact]
    public void Two_plugins_with_one_name_are_both_named()
    {
        ChildProcess.Run("cp", "-r", Checkout.FaultyPlugins, _folder["Copy"]).EnsureSuccess();
        AssertRefused(
            $"{Path.Combine(Checkout.FaultyPlugins, "FaultyPlugins.dll")} and {_folder["Copy/FaultyPlugins.dll"]}",
            "plugins", "--plugins", Checkout.FaultyPlugins, "--plugins", _folder.Root);
    }

    [Fact]
    public void Check_prints_what_would_run_without_passwords_and_writes_nothing()
    {
        string path = _folder.Write(
            "c.yaml", "cameras: { gate: { source: 'rtsp://u:hunter2@127.0.0.1:9/x', detector: motion } }");

        string output = ChildProcess.Cfltrack("check", "--config", path).EnsureSuccess().Output;

        Assert.Contains("tracker cflb-hog, detector motion every auto", output);
        Assert.DoesNotContain("hunter2", output);
        Assert.Equal([path], Directory.GetFileSystemEntries(_folder.Root));
    }

    [Fact]
    public void Plugins_lists_every_kind_and_describes_options()
    {
        Assert.Matches("(?s)trackers:.* cflb .*detectors:.* motion .*sinks:.* mqtt ",
            ChildProcess.Cfltrack("plugins").EnsureSuccess().Output);
        Assert.Contains("iterations (default 4; from 1 to", ChildProcess.Cfltrack("plugins", "cflb").EnsureSuccess().Output);
        Assert.Contains("types (default alert)", ChildProcess.Cfltrack("plugins", "ntfy").EnsureSuccess().Output);
    }

    private static void AssertRefused(string expected, params string[] arguments)
    {
        ProcessResult result = ChildProcess.Cfltrack(arguments);
        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(expected, Assert.Single(result.Errors.TrimEnd().Split('\n')));
    }
}
