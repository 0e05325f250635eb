using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Xunit;

namespace Pipeline.Testing;

/// <summary>Real nginx with the shipped example, in which only the ports and the certificate's paths are replaced.</summary>
public sealed class NginxProxy : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly ChildProcess _process;

    private NginxProxy(Uri worker, (string Shipped, string Changed)[] changes)
    {
        int port = QuietPort.Next();
        var certificate = TestCertificate.Create(_folder, "nginx");
        string site = File.ReadAllText(Path.Combine(Checkout.Root, "deploy", "nginx", "cfltrack.conf"));
        site = changes.Aggregate(site, (text, change) => Replace(text, change.Shipped, change.Changed));
        site = Replace(site, "listen 443 ", $"listen 127.0.0.1:{port} ");
        site = Replace(site, "127.0.0.1:8080", worker.Authority);
        site = Replace(site, "/etc/ssl/cfltrack/fullchain.pem", certificate.File);
        site = Replace(site, "/etc/ssl/cfltrack/key.pem", certificate.KeyFile);

        // One process, and no file outside the folder, so that any user can run it.
        string config = _folder.Write("nginx.conf", $$"""
            daemon off;
            master_process off;
            pid nginx.pid;
            error_log stderr;
            events {}
            http {
                access_log off;
                client_body_temp_path body;
                proxy_temp_path proxy;
                fastcgi_temp_path fastcgi;
                uwsgi_temp_path uwsgi;
                scgi_temp_path scgi;
                include {{_folder.Write("cfltrack.conf", site)}};
            }
            """);

        // Debian installs it outside an ordinary user's PATH.
        _process = new(File.Exists("/usr/sbin/nginx") ? "/usr/sbin/nginx" : "nginx", ["-p", _folder.Root, "-c", config]);

        using X509Certificate2 trusted = X509CertificateLoader.LoadCertificateFromFile(certificate.File);
        string hash = trusted.GetCertHashString();
        IsTrusted = (_, offered, _, _) => offered?.GetCertHashString() == hash;
        var handler = new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false };
        handler.SslOptions.RemoteCertificateValidationCallback = IsTrusted;
        Http = new HttpClient(handler) { BaseAddress = new Uri($"https://127.0.0.1:{port}") };
    }

    /// <summary>A client that keeps cookies, as a browser does.</summary>
    public HttpClient Http { get; }

    public RemoteCertificateValidationCallback IsTrusted { get; }

    public string Authority => Http.BaseAddress!.Authority;

    /// <param name="changes">What a user did to the example.</param>
    public static async Task<NginxProxy> StartAsync(Uri worker, params (string Shipped, string Changed)[] changes)
    {
        var proxy = new NginxProxy(worker, changes);
        try
        {
            // It writes the file once it listens.
            await Eventually.True(() => proxy._process.HasExited
                ? throw new InvalidOperationException($"nginx did not start.\n{proxy._process.Wait().Errors}")
                : File.Exists(proxy._folder["nginx.pid"]));
            return proxy;
        }
        catch
        {
            proxy.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        Http.Dispose();
        _process.Dispose();
        _folder.Dispose();
    }

    private static string Replace(string site, string shipped, string local)
    {
        Assert.Contains(shipped, site);
        return site.Replace(shipped, local, StringComparison.Ordinal);
    }
}
