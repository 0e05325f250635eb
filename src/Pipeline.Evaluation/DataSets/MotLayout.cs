using Pipeline.Abstractions;
using Pipeline.Engine.Video;
using Pipeline.Text;

namespace Pipeline.Evaluation.DataSets;

/// <summary>
/// MOTChallenge's layout: <c>gt/gt.txt</c>, <c>gt/ignore.txt</c>, <c>det/det.txt</c>, <c>seqinfo.ini</c> and the frames.
/// </summary>
internal static class MotLayout
{
    public static MotSequence? Read(Folder folder)
    {
        if (folder.Child("gt")?.File("gt.txt") is not { } labels)
        {
            return null;
        }

        IReadOnlyList<MotRow> truth = MotFile.Read(labels);
        if (!truth.Any(row => row.Score != 0))
        {
            throw new InputException($"{labels}: there is no label to score against. Rows are frame,id,x,y,w,h,1.");
        }

        var counts = truth.Where(row => row.Score != 0).CountBy(row => (row.FrameIndex, row.Id));
        if (counts.FirstOrDefault(count => count.Value > 1) is { Value: > 1, Key: var (frame, id) })
        {
            throw new InputException($"{labels}: frame {frame + 1} has the id {id} twice. Give each object its own id.");
        }

        return new MotSequence(folder.Name, SequenceInfo.WithFrameRate(SequenceVideo.In(folder, folder.Name, labels)),
            labels, truth, folder.Child("det")?.File("det.txt"))
        {
            Unscored = new(folder.Name, folder.Child("gt")!.File("ignore.txt") is { } regions ? MotFile.Read(regions) : []),
        };
    }
}
