namespace Events.Tests.Sinks;

public sealed class SinkOptionTests : SinkTest
{
    [Theory]
    [InlineData("mqtt", "host", "port=1883")]
    [InlineData("mqtt", "host", "host=mqtt://me:hunter2@broker.example")]
    [InlineData("mqtt", "host", "host=broker.example:1883")]
    [InlineData("mqtt", "topicPrefix", "host=broker.example", "topicPrefix=site/#")]
    [InlineData("mqtt", "topicPrefix", "host=broker.example", "topicPrefix=site/")]
    [InlineData("mqtt", "username", "host=broker.example", "password=hunter2")]
    [InlineData("webhook", "url", "url=hooks.example/hunter2")]
    [InlineData("webhook", "url", "url=/hunter2")]
    [InlineData("webhook", "url", "url=https://me:12/hunter2@hooks.example/")]
    [InlineData("webhook", "types", "url=https://hooks.example", "types=crossed")]
    [InlineData("webhook", "headers", "url=https://hooks.example", "headers.Token=hunter2\nMore: 1")]
    [InlineData("webhook", "headers", "url=https://hooks.example", "headers.My Token=hunter2")]
    [InlineData("ntfy", "url", "token=hunter2")]
    [InlineData("ntfy", "url", "url=hunter2")]
    [InlineData("ntfy", "url", "url=https://ntfy.example")]
    [InlineData("ntfy", "url", "url=https://ntfy.example/hunter2/")]
    [InlineData("ntfy", "url", "url=https://ntfy.example/hunter2 é")]
    [InlineData("ntfy", "token", "url=https://ntfy.example/a", "token=Bearer hunter2")]
    [InlineData("ntfy", "token", "url=https://me:hunter2@ntfy.example/a", "token=hunter2")]
    [InlineData("ntfy", "username", "url=https://ntfy.example/a", "password=hunter2")]
    [InlineData("ntfy", "consoleUrl", "url=https://ntfy.example/a", "consoleUrl=cameras.example")]
    [InlineData("ntfy", "consoleUrl", "url=https://ntfy.example/a", "consoleUrl=https://me:hunter2@cameras.example")]
    [InlineData("ntfy", "alerts", "url=https://ntfy.example/a", "alerts=night", "types=camera_down")]
    public void A_bad_option_is_named_and_no_secret_is_quoted(string sink, string key, params string[] options)
    {
        string message = Assert.Throws<InputException>(() => Configure(sink, options)).Message;

        Assert.Contains($".{key}:", message, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("mqtt", "caFile", "host=broker.example", "tls=true")]
    [InlineData("mqtt", "certificateFile", "host=broker.example", "tls=true")]
    [InlineData("webhook", "caFile", "url=https://hooks.example")]
    public void A_file_that_is_no_certificate_is_refused_when_the_sink_is_created(
        string name, string key, params string[] options)
    {
        var sink = Configure(name, [.. options, $"{key}={Folder.Write("notes.pem", "not a certificate")}"]);

        var refusal = Assert.Throws<InputException>(() => sink.Factory.Create(sink.Options, new("sink", "worker")));

        Assert.StartsWith($"{key}: ", refusal.Message, StringComparison.Ordinal);
    }
}
