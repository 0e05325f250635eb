using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;
using Pipeline.Engine.Models;
using Pipeline.Host.Models;

namespace Host.Tests.Models;

public sealed class ModelDownloaderTests : IDisposable
{
    private static readonly byte[] Content = [.. Enumerable.Range(0, 200_000).Select(i => (byte)(i * 31))];

    private readonly ScratchFolder _folder = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_model_is_fetched_through_redirects_once_and_again_only_where_it_is_damaged()
    {
        await using var server = await MirrorServer.StartAsync(context =>
        {
            if (context.Request.Path == "/storage")
            {
                return Send(context);
            }

            context.Response.Redirect("/storage");
            return Task.CompletedTask;
        });
        KnownModel model = ModelAt(server.Address, "a.onnx", "b.onnx");
        var store = new ModelStore([_folder["empty"], _folder["new/models"]]);
        List<double?> shares = [];
        var downloader = new ModelDownloader(store.Folders[1], mirror: null) { Progress = (_, share) => shares.Add(share) };
        Assert.Null(store.Find(model));

        Assert.True(await downloader.FetchAsync(model, Cancellation));
        Assert.Equal(_folder["new/models/test"], store.Find(model));
        Assert.Equal((true, 1), (shares[0] < 1, shares[^1]));
        Assert.False(await downloader.FetchAsync(model, Cancellation));

        _folder.Write("new/models/test/b.onnx", "damaged");
        Assert.True(await downloader.FetchAsync(model, Cancellation));
        Assert.Equal(["/a.onnx", "/b.onnx", "/b.onnx"], server.Requests.Where(path => path != "/storage"));
        Assert.Equal([Content, Content], Directory.GetFiles(store.Find(model)!).Select(File.ReadAllBytes));
    }

    [Theory]
    [InlineData("missing", "404")]
    [InlineData("other", "is not the published file")]
    [InlineData("cut", "could not be fetched")]
    [InlineData("stalled", "stopped answering")]
    [InlineData("endless", "far larger")]
    public async Task A_failed_download_says_why_without_secrets_and_leaves_the_folder_as_it_was(string fault, string cause)
    {
        await using var server = await MirrorServer.StartAsync(async context =>
        {
            context.Response.StatusCode = fault == "missing" ? 404 : 200;
            context.Response.ContentLength = fault is "cut" or "stalled" ? Content.Length : null;
            await context.Response.Body.WriteAsync(fault == "endless" ? [.. Content, .. Content] : Content[1..]);
            await Task.Delay(fault == "stalled" ? Timeout.Infinite : 0, context.RequestAborted);
        });
        string old = _folder.Write("a.onnx", "the user's own");
        Uri mirror = new UriBuilder(server.Address) { UserName = "me", Password = "hunter2", Query = "key=hunter2" }.Uri;
        var downloader = new ModelDownloader(_folder.Root, mirror)
        {
            IdleTimeout = TimeSpan.FromSeconds(fault == "stalled" ? 0.3 : 60),
            MaxBytes = Content.Length,
        };

        var error = await Assert.ThrowsAsync<IOException>(
            () => downloader.FetchAsync(ModelAt(server.Address, "a.onnx"), Cancellation));
        Assert.Contains(cause, error.Message);
        Assert.DoesNotContain("hunter2", error.Message);
        Assert.Equal([old], Directory.GetFiles(_folder.Root));
        Assert.Equal("the user's own", File.ReadAllText(old));
    }

    [Fact]
    public async Task An_interrupted_download_leaves_nothing()
    {
        await using var server = await MirrorServer.StartAsync(Send);
        using var interrupt = new CancellationTokenSource();
        var downloader = new ModelDownloader(_folder.Root, mirror: null) { Progress = (_, _) => interrupt.Cancel() };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => downloader.FetchAsync(ModelAt(server.Address, "a.onnx"), interrupt.Token));
        Assert.Empty(Directory.GetFiles(_folder.Root));
    }

    [Fact]
    public async Task A_mirror_is_asked_for_the_published_name_with_its_password()
    {
        await using var server = await MirrorServer.StartAsync(
            context => context.Request.Headers.Authorization == "Basic bWU6cEBzcw==" ? Send(context) : Task.CompletedTask);
        using var publisher = new ClosedPort();
        var downloader = new ModelDownloader(_folder.Root, new Uri($"http://me:p%40ss@{server.Address.Authority}/copies"));
        await downloader.FetchAsync(ModelAt(new Uri($"http://{publisher}/releases/"), "a.onnx"), Cancellation);
        Assert.Equal(["/copies/a.onnx"], server.Requests);
    }

    [Fact]
    public async Task A_folder_that_cannot_be_written_is_named_with_the_way_out()
    {
        using var publisher = new ClosedPort();
        var downloader = new ModelDownloader(Path.Combine(_folder.Write("file", ""), "models"), mirror: null);
        var error = await Assert.ThrowsAsync<InputException>(
            () => downloader.FetchAsync(ModelAt(new Uri($"http://{publisher}"), "a.onnx"), Cancellation));
        Assert.Contains("Set CFLTRACK_MODELS", error.Message);
    }

    private static Task Send(HttpContext context)
    {
        context.Response.ContentLength = Content.Length;
        return context.Response.Body.WriteAsync(Content).AsTask();
    }

    private static KnownModel ModelAt(Uri address, params string[] files) => new("test", "", "", address,
        [.. files.Select(file => new ModelFile(new Uri(address, file), Convert.ToHexStringLower(SHA256.HashData(Content))))]);
}
