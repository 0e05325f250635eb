using Pipeline.Engine.Batch;

namespace Evaluation.Tests.Runs;

public sealed class OutputFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void An_abandoned_file_leaves_the_old_one_and_nothing_else()
    {
        string path = _folder.Write("out.csv", "old");

        using (var file = new OutputFile(path))
        {
            File.WriteAllText(file.WorkingPath, "new");
        }

        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(_folder.Root))));
    }

    [Fact]
    public void A_partial_file_never_replaces_another()
    {
        Assert.All(["out.csv", "out.partial.csv", "out.partial2.csv"], name =>
        {
            using var file = new OutputFile(_folder["out.csv"]);
            Assert.Equal(name, Path.GetFileName(file.KeepPartial()));
        });
    }

    [Fact]
    public void A_link_is_written_through()
    {
        string target = _folder.Write("real/out.csv", "old");
        File.CreateSymbolicLink(_folder["link.csv"], "real/out.csv");

        OutputFile.Write(_folder["link.csv"], "new");

        Assert.Equal("new", File.ReadAllText(target));
        Assert.True(RealPath.AreSame(target, _folder["link.csv"]));
    }

    [Fact]
    public void A_named_pipe_is_written_in_place()
    {
        ChildProcess.Run("mkfifo", _folder["pipe"]).EnsureSuccess();

        using var file = new OutputFile(_folder["pipe"]);

        Assert.Equal(RealPath.Of(_folder["pipe"]), file.WorkingPath);
    }

    [Fact]
    public void A_place_that_cannot_be_written_is_bad_input() =>
        Assert.All([_folder.Root, "", Path.Combine(_folder.Write("file", ""), "out.csv")], path =>
            Assert.Throws<InputException>(() => new OutputFile(path)));

    public void Dispose() => _folder.Dispose();
}
