namespace Host.Tests.Configuration;

public sealed class SinkFilterConfigTests(ConfigFixture config) : IClassFixture<ConfigFixture>
{
    [Theory]
    [InlineData("cameras: [gaet]", "line 3: sinks.home.cameras: there is no camera \"gaet\". Did you mean \"gate\"?")]
    [InlineData("alerts: [nihgt]", "line 3: sinks.home.alerts: there is no alert \"nihgt\". Did you mean \"night\"?")]
    [InlineData("types: [alerts]", "line 3: sinks.home.types: there is no event type \"alerts\". Did you mean \"alert\"?")]
    public void A_filter_that_names_what_does_not_exist_is_refused_with_advice(string key, string message) => Assert.EndsWith(
        message,
        config.Refusal($$"""
            cameras: { gate: { source: '{{ConfigFixture.Url}}' } }
            alerts: { night: { cameras: [gate] } }
            sinks: { home: { name: mqtt, host: 127.0.0.1, {{key}} } }
            """));
}
