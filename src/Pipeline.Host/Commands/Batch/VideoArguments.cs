using System.CommandLine;
using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Video;

namespace Pipeline.Host.Commands.Batch;

/// <summary>The input and the outputs of a command that goes through one video.</summary>
internal sealed class VideoArguments
{
    private readonly Argument<string> _input = new("INPUT")
    {
        Description = "A video file, a folder of numbered pictures, a URL or a device.",
    };
    private readonly Option<string> _out = new("--out")
    {
        HelpName = "FILE",
        Description = "Write the rows here instead of to standard output.",
    };
    private readonly Option<string> _render = new("--render")
    {
        HelpName = "VIDEO",
        Description = "Also write the video with boxes drawn on it: .mp4, .mkv, .webm or .avi.",
    };

    public VideoArguments(Command command)
    {
        command.Add(_input);
        command.Add(_out);
        command.Add(_render);
    }

    /// <param name="otherInputs">Files besides the video that no output may replace.</param>
    public VideoJob Job(ParseResult parsed, IEnumerable<string> otherInputs)
    {
        VideoSource source = SequenceInfo.WithFrameRate(new VideoSource { Location = parsed.GetRequiredValue(_input) });
        string? rows = parsed.GetValue(_out) is not "-" and var path ? path : null, render = parsed.GetValue(_render);
        string[] inputs = [source.LocalPath, .. otherInputs];
        if (rows is not null)
        {
            OverwriteGuard.Refuse(_out.Name, rows, inputs);
        }

        if (render is not null)
        {
            OverwriteGuard.Refuse(_render.Name, render, inputs);
            if (!Path.HasExtension(render))
            {
                throw new InputException(
                    $"--render {render}: the extension chooses the format. End the name in .mp4, .mkv, .webm or .avi.");
            }

            if (!string.IsNullOrEmpty(rows) && RealPath.AreSame(rows, render))
            {
                throw new InputException($"--out and --render both name {render}. Give each its own file.");
            }
        }

        return new VideoJob(source, rows, render);
    }
}
