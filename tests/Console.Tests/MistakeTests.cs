namespace Console.Tests;

/// <summary>What the console shows when the config or a proxy is not quite right.</summary>
public sealed class MistakeTests(Site site)
{
    private static readonly (string, string) WithoutTls = ("443 ssl;", "443 ;");

    [Fact]
    public async Task A_proxy_that_drops_the_port_from_the_Host_header_is_named_as_the_cause()
    {
        using NginxProxy nginx = await NginxProxy.StartAsync(site.Worker.Url, WithoutTls, ("Host $http_host", "Host $host"));
        await using Visit visit = await site.Open(Site.PageOf("hall1"), proxy: nginx);

        await Expect(visit["#notices"]).ToContainTextAsync($"changes the Host header from “{nginx.Authority}” to “127.0.0.1”");
        await Expect(visit["#notices"]).Not.ToContainTextAsync("maxViewers");
        Assert.Contains("proxy_set_header Host $http_host", site.Worker.Log);
    }

    [Fact]
    public async Task A_camera_with_a_slash_in_its_name_works_behind_a_proxy_that_decodes_paths()
    {
        using NginxProxy nginx = await NginxProxy.StartAsync(site.Worker.Url, WithoutTls, (":8080;", ":8080/;"));
        await using Visit visit = await site.Open(Site.PageOf(Site.HtmlCamera), proxy: nginx);

        Assert.Contains('/', Site.HtmlCamera);
        await Expect(visit["thead"]).ToHaveTextAsync("mosseactivecflbchallenger");
        await Expect(visit[".maps figcaption"]).ToHaveTextAsync(["patch", "filter", "response"]);
    }

    [Fact]
    public async Task A_warning_stays_above_the_page_until_the_config_is_put_right()
    {
        await using Visit visit = await site.Open("");
        try
        {
            site.Worker.Rewrite(site.Config + "    zones: { gate: { points: [[0, 0], [1, 0], [1, 1]], classes: [person] } }\n");

            await Expect(visit["#notices"]).ToContainTextAsync("cameras.yard.zones.gate.classes: \"person\" is never reported");
        }
        finally
        {
            site.Worker.Rewrite(site.Config);
        }

        await Expect(visit["#notices"]).Not.ToContainTextAsync("never reported");
    }
}
