using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Pipeline.Testing;

/// <summary>A program that a test runs. Its output is collected, and disposing kills it with its children.</summary>
public sealed class ChildProcess : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _errors = new();

    public ChildProcess(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null,
        string? folder = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? "",
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start)!;
        _process.StandardInput.Close();
        _process.OutputDataReceived += (_, line) => Append(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => Append(_errors, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public string Output => Read(_output);

    public string Errors => Read(_errors);

    /// <summary>Runs a program to its end.</summary>
    public static ProcessResult Run(string program, params IEnumerable<string> arguments)
    {
        using var child = new ChildProcess(program, arguments);
        return child.Wait();
    }

    /// <summary>Runs the built <c>cfltrack</c> to its end.</summary>
    public static ProcessResult Cfltrack(params IEnumerable<string> arguments) => Run(Checkout.Executable, arguments);

    /// <summary>Sends a signal by name, such as TERM, KILL, STOP or CONT, to this process alone.</summary>
    public void Signal(string name) => Run("kill", "-s", name, Id.ToString(CultureInfo.InvariantCulture)).EnsureSuccess();

    public ProcessResult Wait(double seconds = 300)
    {
        if (!_process.WaitForExit(TimeSpan.FromSeconds(seconds)))
        {
            throw new TimeoutException($"{_process.StartInfo.FileName} still runs after {seconds} s.\n{Errors}");
        }

        // Only the overload without a timeout waits for the last lines of output.
        _process.WaitForExit();
        return new ProcessResult(_process.ExitCode, Output, Errors);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit(TimeSpan.FromSeconds(10));
        _process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            text.Append(line is null ? "" : line + "\n");
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}

public sealed record ProcessResult(int ExitCode, string Output, string Errors)
{
    public ProcessResult EnsureSuccess() =>
        ExitCode == 0 ? this : throw new InvalidOperationException($"Exit code {ExitCode}.\n{Errors}{Output}");
}
