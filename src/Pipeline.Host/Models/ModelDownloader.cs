using System.Security.Cryptography;
using System.Text;
using Pipeline.Abstractions;
using Pipeline.Engine.Models;

namespace Pipeline.Host.Models;

/// <summary>Fetches a model's files. A file gets its name only when it is whole and its sum is right.</summary>
/// <param name="mirror">A web folder with the files under their published names, in place of the publishers' addresses.</param>
internal sealed class ModelDownloader(string folder, Uri? mirror)
{
    private const UnixFileMode Readable =
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.OtherRead;

    private const UnixFileMode Searchable = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    /// <summary>How long the server may send nothing.</summary>
    public TimeSpan IdleTimeout { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>Several times the largest known model. It keeps a wrong address from filling the disk.</summary>
    public long MaxBytes { get; init; } = 200 << 20;

    /// <summary>Told a file's name and the share of it that has come, or null when its length is not known.</summary>
    public Action<string, double?>? Progress { get; init; }

    /// <returns>Whether anything had to be downloaded.</returns>
    /// <exception cref="InputException">The folder cannot be written.</exception>
    /// <exception cref="IOException">The download failed, or is not the published file.</exception>
    public async Task<bool> FetchAsync(KnownModel model, CancellationToken cancellation)
    {
        try
        {
            ModelFile[] missing = [.. model.Files.Where(file => !HasSum(model.PathIn(folder, file), file.Sha256))];
            foreach (ModelFile file in missing)
            {
                await FetchAsync(file, model.PathIn(folder, file), cancellation);
            }

            return missing.Length > 0;
        }
        catch (UnauthorizedAccessException error)
        {
            throw Unwritable(error);
        }
    }

    private static bool HasSum(string path, string sha256)
    {
        using FileStream? file = File.Exists(path) ? File.OpenRead(path) : null;
        return file is not null && Convert.ToHexStringLower(SHA256.HashData(file)) == sha256;
    }

    /// <summary>The address without its password and query, either of which may be a secret.</summary>
    private static string Shown(Uri address) =>
        address.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped);

    // Whatever the umask, since root fetches models for a service that runs as someone else.
    private static void Share(string path, UnixFileMode mode)
    {
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, mode);
        }
    }

    private static void CreateFolder(string path)
    {
        if (!Directory.Exists(path))
        {
            CreateFolder(Path.GetDirectoryName(path) ?? throw new DirectoryNotFoundException($"There is no drive {path}."));
            Directory.CreateDirectory(path);
            Share(path, Readable | Searchable);
        }
    }

    private async Task FetchAsync(ModelFile file, string path, CancellationToken cancellation)
    {
        Uri address = mirror is null
            ? file.Address
            : new UriBuilder(mirror) { Path = $"{mirror.AbsolutePath.TrimEnd('/')}/{file.Name}" }.Uri;
        string partial = $"{path}.{Path.GetRandomFileName()}.partial";
        FileStream output = Create(partial);
        try
        {
            await using (output)
            {
                await DownloadAsync(address, output, file.Name, cancellation);
                output.Flush(flushToDisk: true);
            }

            if (!HasSum(partial, file.Sha256))
            {
                throw new IOException(
                    $"{Shown(address)} is not the published file, whose SHA-256 is {file.Sha256}, so it was not kept. "
                    + "Try again, and check any mirror or proxy.");
            }

            Share(partial, Readable);
            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    private FileStream Create(string path)
    {
        try
        {
            CreateFolder(Path.GetDirectoryName(path)!);
            return new FileStream(path, FileMode.CreateNew);
        }
        catch (IOException error)
        {
            throw Unwritable(error);
        }
    }

    private InputException Unwritable(Exception error) => new(
        $"Models cannot be kept in {folder}: {error.Message} Set {ModelStore.FolderVariable} to a folder that you may write.",
        error);

    private async Task DownloadAsync(Uri address, Stream output, string name, CancellationToken cancellation)
    {
        using var idle = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = !address.IsLoopback });
        if (address.UserInfo.Length > 0)
        {
            byte[] credentials = Encoding.UTF8.GetBytes(Uri.UnescapeDataString(address.UserInfo));
            client.DefaultRequestHeaders.Authorization = new("Basic", Convert.ToBase64String(credentials));
        }

        try
        {
            idle.CancelAfter(IdleTimeout);
            using HttpResponseMessage response =
                await client.GetAsync(address, HttpCompletionOption.ResponseHeadersRead, idle.Token);
            if (!response.IsSuccessStatusCode)
            {
                throw new HttpRequestException($"the server answered {(int)response.StatusCode} {response.StatusCode}");
            }

            await using Stream input = await response.Content.ReadAsStreamAsync(idle.Token);
            byte[] block = new byte[1 << 16];
            for (int read; (read = await input.ReadAsync(block, idle.Token)) > 0;)
            {
                await output.WriteAsync(block.AsMemory(0, read), cancellation);
                if (output.Position > MaxBytes)
                {
                    throw new HttpRequestException("it is far larger than the published file");
                }

                Progress?.Invoke(name, (double)output.Position / response.Content.Headers.ContentLength);
                idle.CancelAfter(IdleTimeout);
            }
        }
        catch (Exception error) when (
            error is HttpRequestException or IOException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            string cause = error is OperationCanceledException
                ? "the server stopped answering"
                : error.GetBaseException().Message;
            throw new IOException(
                $"{Shown(address)} could not be fetched: {cause.TrimEnd('.')}. Try again, or name another source with --mirror.",
                error);
        }
    }
}
