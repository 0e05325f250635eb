using Pipeline.Storage.Alerts;

namespace Events.Tests;

public sealed class AlertSwitchTests : IDisposable
{
    private const string Odd = "a/\"b\" é";

    private readonly ScratchFolder _folder = new();
    private readonly ListLogger _log = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task An_alert_is_armed_until_it_is_switched_and_that_survives_a_restart()
    {
        using AlertSwitches first = Open();
        IReadOnlyDictionary<string, bool> before = first.Armed;
        Assert.Same(before, first.Armed);

        await first.SetArmedAsync(Odd, false, CancellationToken.None);

        using AlertSwitches second = Open();
        Assert.Equal([true, true], before.Values);
        Assert.Equal([true, false], first.Armed.Values);
        Assert.Equal(first.Armed, second.Armed);
        await Assert.ThrowsAsync<KeyNotFoundException>(() => first.SetArmedAsync("other", false, CancellationToken.None));
    }

    [Fact]
    public void A_file_of_version_1_is_read()
    {
        _folder.Write("alerts.json", """{"version":1,"alerts":{"night":{"armed":false,"revision":1773480413500}}}""");

        using AlertSwitches switches = Open();

        Assert.False(switches.IsArmed("night"));
    }

    [Fact]
    public async Task A_state_that_cannot_be_stored_is_refused_and_not_shown()
    {
        using AlertSwitches switches = Open();
        Directory.CreateDirectory(_folder["alerts.json.new"]);

        await Assert.ThrowsAsync<IOException>(() => switches.SetArmedAsync("night", false, CancellationToken.None));

        Assert.True(switches.IsArmed("night"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("null")]
    [InlineData("[1]")]
    [InlineData("""{"version":1,"alerts":{"night":{"armed":fal""")]
    public void A_damaged_file_arms_everything_and_is_logged(string content)
    {
        _folder.Write("alerts.json", content);

        using AlertSwitches switches = Open();

        Assert.True(switches.IsArmed("night"));
        Assert.Contains("all alerts are armed", Assert.Single(_log.Lines));
    }

    [Fact]
    public void A_file_from_a_newer_version_is_refused()
    {
        _folder.Write("alerts.json", """{"version":2,"alerts":[]}""");

        Assert.Contains("newer version", Assert.Throws<InputException>(Open).Message);
    }

    [Theory]
    [InlineData(typeof(IOException))]
    [InlineData(typeof(InvalidOperationException))]
    [InlineData(typeof(OperationCanceledException))]
    public async Task No_failure_of_the_shared_store_escapes_synchronizing_or_changes_a_state(Type failure)
    {
        _folder.Write("alerts.json", """{"version":1,"alerts":{"night":{"armed":false,"revision":1}}}""");
        using var switches =
            new AlertSwitches(_folder.Root, () => ["night"], new FailingStore(failure), _log, TimeProvider.System);

        await switches.SynchronizeAsync(CancellationToken.None);
        await switches.SynchronizeAsync(CancellationToken.None);

        Assert.False(switches.IsArmed("night"));
    }

    private AlertSwitches Open() => new(_folder.Root, () => ["night", Odd], shared: null, _log, TimeProvider.System);

    private sealed class FailingStore(Type failure) : ISharedArming
    {
        public Task<Dictionary<string, ArmingState>> MergeAsync(IReadOnlyDictionary<string, ArmingState> known) =>
            throw (Exception)Activator.CreateInstance(failure)!;
    }
}
