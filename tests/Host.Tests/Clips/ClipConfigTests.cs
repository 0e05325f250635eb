using Host.Tests.Configuration;
using Pipeline.Engine.Cameras;

namespace Host.Tests.Clips;

public sealed class ClipConfigTests(ConfigFixture config) : IClassFixture<ConfigFixture>
{
    [Theory]
    [InlineData("true", 5.0, 5.0)]
    [InlineData("{}", 5.0, 5.0)]
    [InlineData("{ beforeSeconds: 0, afterSeconds: 2.5 }", 0.0, 2.5)]
    [InlineData("false", null, null)]
    [InlineData("{ enabled: false, beforeSeconds: 1 }", null, null)]
    public void Clips_are_switched_by_one_word_or_by_their_keys(string written, double? before, double? after)
    {
        ClipSettings? clips = Read($"source: '{ConfigFixture.Url}', clips: {written}").Clips;
        Assert.Equal((before, after), (clips?.Before.TotalSeconds, clips?.After.TotalSeconds));
    }

    [Theory]
    [InlineData("source: 'rtsp://127.0.0.1:9/sub', username: me, password: 'p@ss'", "", "me", "p@ss")]
    [InlineData("source: 'rtsp://me:p%40ss@127.0.0.1:9/sub'", "", "me", "p@ss")]
    [InlineData("source: 'rtsp://127.0.0.1:9/sub', username: me, password: 'p@ss'", "own:word@", "own", "word")]
    public void The_main_stream_gets_the_cameras_credentials_unless_it_has_its_own(
        string camera, string inUrl, string user, string password) => Assert.Equal(
        (user, password), Read($"{camera}, clips: {{ source: 'rtsp://{inUrl}127.0.0.1:9/main' }}").Clips!.Source!.Credentials);

    [Theory]
    [InlineData("'rtsp://me:hunter2@127.0.0.1:9/main'", "cameras.gate.clips: expected true or false, or keys below it")]
    [InlineData("{ source: 'rtsp://me:hunter2/x@127.0.0.1:9/main' }", "cameras.gate.clips.source: rtsp://***@")]
    [InlineData("{ source: 'me:hunter2@camera/main' }", "must be the URL of a live stream")]
    [InlineData("{ beforeSeconds: 121 }", "must be from 0 to 120")]
    [InlineData("{ before: 3 }", "beforeSeconds")]
    public void A_mistake_is_named_without_the_password(string written, string message)
    {
        string refusal = config.Refusal($"cameras: {{ gate: {{ source: '{ConfigFixture.Url}', clips: {written} }} }}");
        Assert.Contains(message, refusal, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", refusal, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("{ afterSeconds: 9 }", true)]
    [InlineData("false", false)]
    [InlineData("{ source: 'rtsp://127.0.0.1:9/main' }", false)]
    public void Only_other_video_restarts_the_camera(string changed, bool keepsRunning) => Assert.Equal(
        keepsRunning,
        Read($"source: '{ConfigFixture.Url}', clips: true").ReadsSameVideoAs(
            Read($"source: '{ConfigFixture.Url}', clips: {changed}")));

    private CameraSettings Read(string keys) => config.Read($"cameras: {{ gate: {{ {keys} }} }}").Cameras["gate"].Settings;
}
