using System.Collections.Concurrent;

namespace Console.Tests;

/// <summary>
/// An open page. Closing it fails the test if a script threw, the policy blocked something, or a name became markup.
/// </summary>
public sealed class Visit : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> _faults = new();

    public Visit(IPage page)
    {
        Page = page;
        page.PageError += (_, error) => _faults.Enqueue(error);
        page.Dialog += (_, dialog) => _faults.Enqueue($"alert: {dialog.Message}");
        page.Console += (_, message) =>
        {
            if (message.Text.Contains("Content Security Policy", StringComparison.Ordinal))
            {
                _faults.Enqueue(message.Text);
            }
        };
    }

    public IPage Page { get; }

    public ILocator this[string selector] => Page.Locator(selector);

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Tile(string camera) => Page.Locator(".tile", new() { Has = Page.GetByTitle(camera, new() { Exact = true }) });

    /// <summary>Where a point of the 4:3 picture, from 0 to 1, is on the screen. It waits until the picture is live.</summary>
    public async Task<(float X, float Y)> Place(double x, double y)
    {
        await Expect(this[".stage .view[data-state=live][style*=aspect-ratio]"]).ToBeVisibleAsync();
        LocatorBoundingBoxResult view = (await this[".stage .view"].BoundingBoxAsync())!;
        double height = Math.Min(view.Height, view.Width * 3 / 4), width = height * 4 / 3;
        return ((float)(view.X + view.Width / 2 + (x - 0.5) * width), (float)(view.Y + view.Height / 2 + (y - 0.5) * height));
    }

    public async Task Click(double x, double y)
    {
        var point = await Place(x, y);
        await Page.Mouse.ClickAsync(point.X, point.Y);
    }

    public async Task Drag(double fromX, double fromY, double toX, double toY)
    {
        var (from, to) = (await Place(fromX, fromY), await Place(toX, toY));
        await Page.Mouse.MoveAsync(from.X, from.Y);
        await Page.Mouse.DownAsync();
        await Page.Mouse.MoveAsync(to.X, to.Y, new() { Steps = 3 });
        await Page.Mouse.UpAsync();
    }

    /// <summary>The colours on a canvas, as 0xRRGGBB.</summary>
    public static Task<int[]> Colors(ILocator canvas) => canvas.EvaluateAsync<int[]>("""
        (canvas) => {
          const pixels = canvas.width ? canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data : [];
          const colours = new Set();
          for (let i = 0; i < pixels.length && colours.size < 20000; i += 4) {
            colours.add((pixels[i] << 16) | (pixels[i + 1] << 8) | pixels[i + 2]);
          }
          return [...colours];
        }
        """);

    public async ValueTask DisposeAsync()
    {
        int injected = await this["b, i, u, img[src=x]"].CountAsync();
        await Page.Context.CloseAsync();
        Assert.Empty(_faults);
        Assert.Equal(0, injected);
    }
}
