using System.Text.Json;
using System.Text.Json.Serialization;
using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Storage.Clips;
using Pipeline.Storage.Databases;
using Pipeline.Web.Cameras;

namespace Pipeline.Cluster.Cameras;

internal enum CameraOperation
{
    List,
    Detail,
    Tracks,
    Picture,
    Follow,
    End,
    Inspect,
    FindClip,
    ReadClip,
}

/// <summary>
/// A call to another node's cameras. It travels as JSON, so that two versions understand each other during an upgrade.
/// </summary>
internal sealed record CameraRequest(
    [property: JsonPropertyName("Topic")] CameraOperation Operation,
    string Camera = "", PictureRequest? Picture = null, EventBox? Box = null, long Track = 0,
    ClipRequest? Clip = null, ClipRange? Range = null)
{
    private static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(5);

    private static readonly JsonSerializerOptions Json = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,

        // A failure has a null value, which could not be read as a number.
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter() },
    };

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, Json);

    public static async Task<byte[]> AnswerAsync(byte[] request, ICameraDirectory cameras)
    {
        using var timeout = new CancellationTokenSource(ResponseTimeout);
        Answer<object> answer;
        try
        {
            answer = new(await JsonSerializer.Deserialize<CameraRequest>(request, Json)!.ExecuteAsync(cameras, timeout.Token));
        }
        catch (InputException e)
        {
            answer = new(null, Refusal: e.Message);
        }
        catch (StoreUnavailableException e)
        {
            answer = new(null, StoreProblem: e.Message);
        }
        catch (Exception e) when (e is UnknownCameraException or CameraUnavailableException or OperationCanceledException)
        {
            answer = new(null, IsUnavailable: true);
        }

        return JsonSerializer.SerializeToUtf8Bytes(answer, Json);
    }

    /// <summary>Returns or throws what the other node's cameras did.</summary>
    /// <param name="answer">Null when none came.</param>
    public T Read<T>(byte[]? answer) => (answer is null ? null : JsonSerializer.Deserialize<Answer<T>>(answer, Json)) switch
    {
        null or { IsUnavailable: true } => throw new CameraUnavailableException(Camera),
        { Refusal: { } refusal } => throw new InputException(refusal),
        { StoreProblem: { } problem } => throw new StoreUnavailableException(problem),
        var given => given.Value!,
    };

    public async Task<object?> ExecuteAsync(ICameraDirectory cameras, CancellationToken cancellation) => Operation switch
    {
        CameraOperation.List => await cameras.ListAsync(cancellation),
        CameraOperation.Detail => await cameras.DetailAsync(Camera, cancellation),
        CameraOperation.Tracks => await cameras.TracksAsync(Camera, cancellation),
        CameraOperation.Picture => await cameras.PictureAsync(Camera, Picture!, cancellation),
        CameraOperation.Follow => await cameras.FollowAsync(Camera, Box!, cancellation),
        CameraOperation.End => await cameras.EndAsync(Camera, Track, cancellation),
        CameraOperation.Inspect => await cameras.InspectAsync(Camera, Track, cancellation),
        CameraOperation.FindClip => await cameras.FindClipAsync(Clip!, cancellation),
        CameraOperation.ReadClip => await cameras.ReadClipAsync(Range!, cancellation),
        _ => throw new CameraUnavailableException(Camera),
    };

    private sealed record Answer<T>(T? Value, string? Refusal = null, bool IsUnavailable = false, string? StoreProblem = null);
}
