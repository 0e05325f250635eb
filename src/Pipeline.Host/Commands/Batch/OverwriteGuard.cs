using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Options;
using Pipeline.Engine.Video.Sources;

namespace Pipeline.Host.Commands.Batch;

/// <summary>Keeps a command from writing over what it reads.</summary>
internal static class OverwriteGuard
{
    /// <param name="inputs">Files, and folders of pictures.</param>
    /// <exception cref="InputException"><paramref name="output"/> is one of the inputs, under any name.</exception>
    public static void Refuse(string flag, string output, IEnumerable<string> inputs)
    {
        if (!File.Exists(output))
        {
            return;
        }

        string? folder = PictureFolder.IsPictureName(output) ? Path.GetDirectoryName(Path.GetFullPath(output)) : null;
        if (inputs.Where(Path.Exists)
            .Any(input => RealPath.AreSame(input, output) || (folder is not null && RealPath.AreSame(input, folder))))
        {
            throw new InputException($"{flag} {output}: this file is an input, and would be overwritten. Choose another name.");
        }
    }

    /// <summary>The files that a plugin's options name.</summary>
    public static IEnumerable<string> FilesIn(object options) => OptionInfo.Of(options.GetType())
        .Where(option => option.IsExistingFile || option.ModelPath is not null)
        .Select(option => option.Property.GetValue(options)).OfType<string>();
}
