using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;
using Pipeline.Abstractions;

namespace Pipeline.Cluster.Connections;

/// <summary>
/// Mutual TLS with the cluster's own authority. The files are read for each connection, so a renewal needs no restart.
/// </summary>
internal sealed class NodeTls(TlsSettings settings, ILogger logger)
{
    private const string ServerUse = "1.3.6.1.5.5.7.3.1";
    private const string ClientUse = "1.3.6.1.5.5.7.3.2";

    private Identity _identity = Read(settings);
    private string? _lastRefused;

    /// <summary>Why other nodes would refuse this one, as the end of a sentence; null if they would not.</summary>
    public static string? FindProblem(TlsSettings settings)
    {
        try
        {
            Identity identity = Read(settings);
            using X509Certificate2 certificate = identity.Certificate;
            using var chain = new X509Chain { ChainPolicy = identity.Policy() };
            chain.ChainPolicy.ApplicationPolicy.Add(new Oid(ServerUse));
            chain.ChainPolicy.ApplicationPolicy.Add(new Oid(ClientUse));
            return chain.Build(certificate)
                ? null
                : $"the authority does not accept the certificate: {Describe(chain)}. "
                    + "It must be signed by it, in date, and for both server and client use.";
        }
        catch (InputException e)
        {
            return e.Message;
        }
    }

    public void Configure(TlsOptions tls)
    {
        tls.LocalCertificate = _identity.Certificate;
        tls.LocalServerCertificateSelector = (_, _) => Current().Certificate;
        tls.LocalClientCertificateSelector = (_, _, _, _, _) => _identity.Certificate;
        tls.RemoteCertificateMode = tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateValidation = IsAccepted;
        tls.OnAuthenticateAsServer = (_, server) =>
            ((SslServerAuthenticationOptions)server.SslServerAuthenticationOptions).CertificateChainPolicy = Current().Policy();
        tls.OnAuthenticateAsClient = (_, client) =>
        {
            client.TargetHost = "cfltrack";
            ((SslClientAuthenticationOptions)client.SslClientAuthenticationOptions).CertificateChainPolicy = Current().Policy();
        };
    }

    private static Identity Read(TlsSettings settings)
    {
        try
        {
            X509Certificate2Collection authorities = [];
            authorities.ImportFromPemFile(settings.Authority);
            return authorities.Count > 0
                ? new Identity(X509Certificate2.CreateFromPemFile(settings.Certificate, settings.Key), authorities)
                : throw new InputException("the authority's file has no PEM certificate.");
        }
        catch (Exception e) when (e is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"the files must be PEM, and the key the certificate's own, with no passphrase. {e.Message}", e);
        }
    }

    private static string Describe(X509Chain? chain) =>
        string.Join(", ", (chain?.ChainStatus ?? []).Select(status => status.StatusInformation.Trim()).Distinct());

    private Identity Current()
    {
        try
        {
            return _identity = Read(settings);
        }
        catch (InputException)
        {
            // Halfway through a renewal, the new certificate lies beside the old key.
            return _identity;
        }
    }

    // Names are not compared: nodes are known by addresses that change, and the signature is what admits one.
    private bool IsAccepted(X509Certificate2 certificate, X509Chain? chain, SslPolicyErrors errors)
    {
        bool isAccepted = (errors & ~SslPolicyErrors.RemoteCertificateNameMismatch) == SslPolicyErrors.None;
        if (!isAccepted && Interlocked.Exchange(ref _lastRefused, certificate.Thumbprint) != certificate.Thumbprint)
        {
            ClusterLog.Refused(logger, certificate.Subject, Describe(chain));
        }

        return isAccepted;
    }

    private sealed record Identity(X509Certificate2 Certificate, X509Certificate2Collection Authorities)
    {
        public X509ChainPolicy Policy()
        {
            var policy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
                DisableCertificateDownloads = true,
            };
            policy.CustomTrustStore.AddRange(Authorities);
            return policy;
        }
    }
}
