using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Net;
using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;

namespace Pipeline.Cluster.Connections;

/// <summary>The config's <c>cluster</c> section.</summary>
internal sealed class ClusterSettings : IValidatableObject
{
    [Description("The Redis server that holds the cluster's membership, as HOST:PORT. Options such as ssl=true follow a comma.")]
    [Required]
    [Secret]
    public string Redis { get; set; } = "";

    [Description("Redis's password, as it is.")]
    [Secret]
    public string? RedisPassword { get; set; }

    [Description("This node's IP address, at which the other nodes reach it.")]
    [Required]
    public string Address { get; set; } = "";

    [Description("The port for traffic between nodes.")]
    [Range(1, 65535)]
    public int Port { get; set; } = 11111;

    [Description("Tells clusters apart that share one Redis.")]
    [Required]
    [RegularExpression("^[A-Za-z0-9_-]{1,64}$", ErrorMessage = "must be up to 64 letters, digits, dashes and underscores.")]
    public string Name { get; set; } = "cfltrack";

    [Description("The most cameras that this node takes. Cameras for which no node has room stay down.")]
    [Range(0, CameraSettings.MaxCameras)]
    public int MaxCameras { get; set; } = CameraSettings.MaxCameras;

    [Description("Whether cameras go on while Redis is away, for as long as all nodes reach each other.")]
    public bool RunWithoutRedis { get; set; } = true;

    [Description("Mutual TLS between nodes.")]
    public TlsSettings? Tls { get; set; }

    [Description("Says that only the nodes can reach the port and see its traffic, which ends the warning about missing TLS.")]
    public bool TrustedNetwork { get; set; }

    public IPEndPoint Endpoint() => new(IPAddress.Parse(Address), Port);

    /// <summary>Whether other machines can use the port without proving who they are.</summary>
    public bool IsOpen() => Tls is null && !IPAddress.IsLoopback(Endpoint().Address);

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if (RedisLink.Parse(Redis) is null)
        {
            yield return new("write HOST:PORT, such as redis.example:6379. A password goes in redisPassword.", [nameof(Redis)]);
        }

        if (!IsOwnAddress(Address))
        {
            yield return new("write one IP address of this machine, such as 10.0.0.11, with no port.", [nameof(Address)]);
        }
    }

    // The parser also takes "10", "10.1" and "[::1]:80", and reads "010" as octal.
    private static bool IsOwnAddress(string text) =>
        IPAddress.TryParse(text, out IPAddress? address)
        && (text.Contains(':', StringComparison.Ordinal) ? !text.StartsWith('[') : address.ToString() == text)
        && !address.Equals(IPAddress.Any) && !address.Equals(IPAddress.IPv6Any);
}

/// <summary>The config's <c>cluster.tls</c> section.</summary>
internal sealed class TlsSettings : IValidatableObject
{
    [Description("This node's certificate, as a PEM file.")]
    [Required]
    [ExistingFile]
    public string Certificate { get; set; } = "";

    [Description("Its private key, as a PEM file with no passphrase.")]
    [Required]
    [ExistingFile]
    public string Key { get; set; } = "";

    [Description("The authority that signs the nodes' certificates, as a PEM file. Whoever it has signed for is let in.")]
    [Required]
    [ExistingFile]
    public string Authority { get; set; } = "";

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) =>
        NodeTls.FindProblem(this) is { } problem ? [new(problem)] : [];
}
