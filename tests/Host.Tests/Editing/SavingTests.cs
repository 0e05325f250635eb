using System.Runtime.Versioning;
using System.Text;
using Microsoft.Extensions.Logging.Abstractions;
using Pipeline.Host.Configuration;
using Pipeline.Host.Editing;
using Pipeline.Web.Editing;
using static Host.Tests.Editing.EditedConfig;

namespace Host.Tests.Editing;

/// <summary>What a save does to the file on disk, and when it leaves the file alone.</summary>
[SupportedOSPlatform("linux")]
public sealed class SavingTests : IDisposable
{
    private const string Cameras = $"cameras:\n  gate:\n    {Source}\n";
    private const string Editable = $"access: {{ editing: true }}\n{Cameras}";
    private const string AddLine = """ "lines": { "entry": { "from": [0, 0], "to": [1, 1] } } """;

    private static readonly byte[] Old = "old"u8.ToArray();
    private static readonly byte[] New = "new"u8.ToArray();

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_file_behind_a_link_is_replaced_whole_and_keeps_its_mode_and_owner()
    {
        string target = _folder.Write("real/c.yaml", "old");
        File.CreateSymbolicLink(_folder["c.yaml"], "real/c.yaml");
        File.SetUnixFileMode(target, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead);
        if (Environment.IsPrivilegedProcess)
        {
            ChildProcess.Run("chown", "1234:5678", target).EnsureSuccess();
        }

        string abandoned = _folder.Write("real/.cfltrack-save-0", "ne");
        File.SetLastWriteTimeUtc(abandoned, DateTime.UtcNow.AddHours(-1));
        string rights = ChildProcess.Run("stat", "-c", "%a %u %g", target).Output;
        using StreamReader reader = File.OpenText(target);

        new ConfigFile(_folder["c.yaml"]).Replace(Old, New);

        Assert.Equal("old", reader.ReadToEnd());
        Assert.Equal("new", File.ReadAllText(target));
        Assert.Equal("real/c.yaml", new FileInfo(_folder["c.yaml"]).LinkTarget);
        Assert.Equal(rights, ChildProcess.Run("stat", "-c", "%a %u %g", target).Output);
        Assert.Equal([target], Directory.GetFiles(_folder["real"]));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Someone_elses_edit_is_not_overwritten_even_at_the_last_instant(bool isLastInstant, bool byRename)
    {
        string path = _folder.Write("c.yaml", isLastInstant ? "old" : "theirs");
        var file = new ConfigFile(path)
        {
            BeforeReplacing = () => File.Move(_folder.Write(byRename ? "c.new" : "c.yaml", "theirs"), path, overwrite: true),
        };

        Assert.Equal(EditRefusal.Conflict, Assert.Throws<EditRefusedException>(() => file.Replace(Old, New)).Refusal);

        Assert.Equal("theirs", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(_folder.Root));
    }

    [Theory]
    [InlineData("c.yaml", Cameras, true, "editing: true")]
    [InlineData("c.yaml", Editable, false, "read-only")]
    [InlineData("..2026_03_14_09_26_53.1/c.yaml", Editable, true, "ConfigMap")]
    [InlineData("c.yaml", Editable + "cluster: { redis: '127.0.0.1:9', address: 127.0.0.1 }\n", true, "cluster")]
    public async Task A_worker_that_cannot_save_says_why_and_leaves_the_file(
        string name, string text, bool isWritable, string why)
    {
        string path = _folder.Write(name, text);
        new FileInfo(path).IsReadOnly = !isWritable;
        using ConfigEditor editor = EditorOf(path);

        CameraConfig config = await editor.ReadAsync("gate", default);
        var refused = await Assert.ThrowsAsync<EditRefusedException>(
            () => editor.SaveAsync("gate", Edit(AddLine, config.Version), default));

        Assert.Contains(why, config.ReadOnlyReason);
        Assert.Equal((EditRefusal.ReadOnly, config.ReadOnlyReason), (refused.Refusal, refused.Message));
        Assert.Equal(text, File.ReadAllText(path));
    }

    [Theory]
    [InlineData(Editable + "# a comment\n", "has changed")]
    [InlineData(Editable + "    fps: hunter2\n", "does not load")]
    [InlineData(Cameras, "is off")]
    public async Task An_edit_that_the_worker_has_not_even_seen_yet_stops_a_save(string theirs, string why)
    {
        using ConfigEditor editor = EditorOf(_folder.Write("c.yaml", Editable));
        CameraEdit edit = Edit(AddLine, (await editor.ReadAsync("gate", default)).Version);
        string path = _folder.Write("c.yaml", theirs);

        var refused = await Assert.ThrowsAsync<EditRefusedException>(() => editor.SaveAsync("gate", edit, default));

        Assert.Contains(why, refused.Message);
        Assert.DoesNotContain("hunter2", $"{refused.Message} {await editor.ReadAsync("gate", default)}");
        Assert.Equal(theirs, File.ReadAllText(path));
    }

    [Fact]
    public async Task A_version_cannot_be_worked_out_from_the_file()
    {
        string path = _folder.Write("c.yaml", Editable);
        using ConfigEditor one = EditorOf(path), other = EditorOf(path);
        Assert.NotEqual((await one.ReadAsync("gate", default)).Version, (await other.ReadAsync("gate", default)).Version);
    }

    [Theory]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-8", "\r")]
    public void A_file_whose_last_lines_were_deleted_is_not_taken_for_one_that_is_cut_off(string encoding, string lineEnd)
    {
        void Write(string text) =>
            File.WriteAllText(_folder["c.yaml"], text.ReplaceLineEndings(lineEnd), Encoding.GetEncoding(encoding));

        Write($"{Cameras}    lines:\n      entry: {{ from: [0, 0], to: [1, 1] }}\n");
        ConfigLoader loader = LoaderOf(_folder["c.yaml"]);
        var watcher = new ConfigWatcher(loader, loader.Load());
        Write(Cameras);

        Assert.NotNull(Enumerable.Range(0, 10).Select(_ => watcher.Poll()).First(outcome => outcome != default).Settings);
    }

    private static ConfigLoader LoaderOf(string path) =>
        new(path, new Dictionary<string, string>()) { BuiltInPlugins = Checkout.Plugins };

    private static ConfigEditor EditorOf(string path) =>
        new(LoaderOf(path), new CurrentSettings(LoaderOf(path).Load()), NullLogger<ConfigEditor>.Instance);
}
