using System.Runtime.InteropServices;

namespace Host.Tests.Deploy;

/// <summary>
/// Installs what <c>scripts/package</c> built, outside the checkout. <c>CFLTRACK_PACKAGES</c> names its output folder.
/// </summary>
public sealed class PackageTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string? _packages = Environment.GetEnvironmentVariable("CFLTRACK_PACKAGES");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_tool_installs_with_its_plugins_and_tracks()
    {
        Dotnet("tool", "install", "cfltrack", "--tool-path", _folder["tool"], "--configfile", OnlyOurPackages());
        AssertTracksAndHasEveryPlugin(_folder["tool/cfltrack"]);
    }

    [Fact]
    public void The_archive_brings_its_plugins_and_its_own_runtime()
    {
        OnlyOurPackages();
        ChildProcess.Run("tar", "-xzf", Path.Combine(_packages!, $"cfltrack-{RuntimeInformation.RuntimeIdentifier}.tar.gz"), "-C",
            _folder.Root).EnsureSuccess();

        Assert.True(File.Exists(_folder["cfltrack/System.Private.CoreLib.dll"]));
        AssertTracksAndHasEveryPlugin(_folder["cfltrack/cfltrack"]);
    }

    [Fact]
    public async Task The_sample_plugin_built_against_the_packed_contract_is_dropped_in_and_chosen_by_config()
    {
        string sources = OnlyOurPackages();
        SwayingTarget.WriteTo(_folder);
        Directory.CreateDirectory(_folder["extra"]);
        static string Config(string tracker) =>
            "plugins: [extra]\n"
            + $"cameras: {{ gate: {{ source: clip.mp4, loop: true, groundTruth: labels.txt, tracker: {tracker} }} }}";
        using var worker = await WorkerProcess.Serve(_folder, Config("mosse"));

        ChildProcess.Run("cp", "-r", Path.Combine(Checkout.Root, "samples", "TemplateTracker"), _folder["source"])
            .EnsureSuccess();
        Dotnet("build", _folder["source"], "--output", _folder["extra/Template"], "--configfile", sources,
            "-nodeReuse:false", "-warnaserror", "-p:AnalysisLevel=latest-recommended");
        worker.Rewrite(Config("{ name: template, learningRate: 0.1 }"));

        MetricsPage page = await worker.WaitFor(
            m => m.Sum("cfltrack_overlap_ratio_count", "tracker=template") > SwayingTarget.Frames);
        double overlaps = page.Sum("cfltrack_overlap_ratio_sum", "tracker=template");
        Assert.InRange(overlaps / page.Sum("cfltrack_overlap_ratio_count", "tracker=template"), 0.8, 1);
    }

    private string OnlyOurPackages()
    {
        Assert.SkipWhen(string.IsNullOrEmpty(_packages), "CFLTRACK_PACKAGES is not set.");
        return _folder.Write("nuget.config", $"""
            <configuration><packageSources><clear /><add key="built" value="{_packages}" /></packageSources></configuration>
            """);
    }

    // A package cache of its own, or an earlier build of the same version would be used.
    private void Dotnet(params string[] arguments)
    {
        using var dotnet = new ChildProcess(
            "dotnet", arguments, new Dictionary<string, string> { ["NUGET_PACKAGES"] = _folder["cache"] }, _folder.Root);
        dotnet.Wait().EnsureSuccess();
    }

    private void AssertTracksAndHasEveryPlugin(string program)
    {
        string video = SwayingTarget.WriteTo(_folder);
        string rows = ChildProcess.Run(program, "track", video, "--box", "140,100,40,40", "--render", _folder["out.mp4"])
            .EnsureSuccess().Output;

        Assert.Equal(ChildProcess.Cfltrack("track", video, "--box", "140,100,40,40").Output, rows);
        Assert.Equal(ChildProcess.Cfltrack("plugins").Output, ChildProcess.Run(program, "plugins").Output);
    }
}
