using Pipeline.Cluster.Cameras;
using Pipeline.Engine.Cameras;
using Pipeline.Storage.Clips;
using Pipeline.Web.Cameras;

namespace Cluster.Tests.Parts;

public sealed class CameraRequestTests
{
    [Fact]
    public async Task A_failure_on_another_node_arrives_as_itself_whatever_the_type_of_the_answer()
    {
        await AssertFailures<long>(CameraOperation.Follow);
        await AssertFailures<bool>(CameraOperation.End);
        await AssertFailures<CameraDetail>(CameraOperation.Detail);
        await AssertFailures<FrameInfo>(CameraOperation.Tracks);
        await AssertFailures<LivePicture?>(CameraOperation.Picture);
        await AssertFailures<TrackInspection?>(CameraOperation.Inspect);
        await AssertFailures<ClipAnswer>(CameraOperation.FindClip);
        await AssertFailures<byte[]?>(CameraOperation.ReadClip);
    }

    [Fact]
    public void A_request_is_written_as_a_node_of_release_1_reads_it() => Assert.Equal(
        """{"Topic":"End","Camera":"gate","Track":7}"""u8.ToArray(),
        new CameraRequest(CameraOperation.End, "gate", Track: 7).ToBytes());

    private static async Task AssertFailures<T>(CameraOperation topic)
    {
        var request = new CameraRequest(topic, "gate");
        Assert.Equal("too small", (await Assert.ThrowsAsync<InputException>(() => Ask(new InputException("too small")))).Message);

        // A node that does not know the camera has just given it up.
        await Assert.ThrowsAsync<CameraUnavailableException>(() => Ask(new UnknownCameraException("gate")));
        await Assert.ThrowsAsync<CameraUnavailableException>(() => Ask(new CameraUnavailableException("gate")));
        await Assert.ThrowsAsync<CameraUnavailableException>(() => Ask(new OperationCanceledException()));

        async Task<T> Ask(Exception failure) =>
            request.Read<T>(await CameraRequest.AnswerAsync(request.ToBytes(), new Failing(failure)));
    }

    private sealed class Failing(Exception failure) : ICameraDirectory
    {
        public Task<IReadOnlyList<CameraInfo>> ListAsync(CancellationToken cancellation) => throw failure;

        public Task<CameraDetail> DetailAsync(string camera, CancellationToken cancellation) => throw failure;

        public Task<FrameInfo> TracksAsync(string camera, CancellationToken cancellation) => throw failure;

        public Task<LivePicture?> PictureAsync(string camera, PictureRequest request, CancellationToken cancellation) =>
            throw failure;

        public Task<long> FollowAsync(string camera, EventBox box, CancellationToken cancellation) => throw failure;

        public Task<bool> EndAsync(string camera, long track, CancellationToken cancellation) => throw failure;

        public Task<TrackInspection?> InspectAsync(string camera, long track, CancellationToken cancellation) => throw failure;

        public Task<ClipAnswer> FindClipAsync(ClipRequest request, CancellationToken cancellation) => throw failure;

        public Task<byte[]?> ReadClipAsync(ClipRange range, CancellationToken cancellation) => throw failure;
    }
}
