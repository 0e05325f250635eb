using System.Text;
using Pipeline.Text;

namespace Evaluation.Tests.DataSets;

public sealed class GroundTruthTests
{
    [Theory]
    [InlineData("labels.txt", "10,20,30,40")]
    [InlineData("labels.txt", "10,20,30,40,0.93")]
    [InlineData("labels.txt", "1,10,20,30,40\n2,11,20,30,40")]
    [InlineData("labels.csv", "x,y,w,h,note\n10,20,30,40,checked")]
    [InlineData("labels.csv", "Height;Width;Y;X\n40;30;20;10")]
    [InlineData("labels.csv", "frame,xmin,ymin,xmax,ymax\n0,10,20,40,60")]
    [InlineData("groundtruth.txt", "25,20,40,35,25,60,10,45")]
    [InlineData("groundtruth.txt", "x1,y1,x2,y2,x3,y3,x4,y4\n25,20,40,35,25,60,10,45")]
    [InlineData("groundtruth_rect.txt", "11\t21\t30\t40")]
    [InlineData("Groundtruth_Rect.2.TXT", "11,21,30,40")]
    [InlineData("david_gt.txt", "11,21,30,40")]
    public void Every_form_of_label_gives_the_same_zero_based_box(string name, string text) =>
        Assert.Equal(new Box(10, 20, 30, 40), Parse(text, name)[0]);

    [Theory]
    [InlineData("0,0,0,0")]
    [InlineData("NaN,NaN,NaN,NaN")]
    [InlineData("nan,nan,nan,nan,nan,nan,nan,nan")]
    [InlineData("-1,-1,-1,-1")]
    [InlineData("0")]
    public void An_unlabelled_row_keeps_its_place(string row)
    {
        GroundTruth truth = Parse($"{row}\n1,2,3,4\n{row}\n5,6,7,8");

        Assert.Equal(
            [null, null, new Box(1, 2, 3, 4), null, new Box(5, 6, 7, 8), null], Enumerable.Range(-1, 6).Select(i => truth[i]));
    }

    [Theory]
    [InlineData("", "there is no box")]
    [InlineData("0,0,0,0", "there is no box")]
    [InlineData("1,2,3,4\n1,2,3", "line 2: 3 numbers")]
    [InlineData("1,1,10,20,30,40,1,-1,-1,-1", "line 1: 10 numbers")]
    [InlineData("1,2,NaN,4", "line 1: column 3 has no number")]
    [InlineData("1,2,3,4,5,NaN,7,8", "line 1: a corner is missing")]
    [InlineData("frame,x,y,w,h\n1,5,5,5,5\n6,5,5,5,5", "line 3: the frame numbers skip")]
    public void Labels_that_would_be_misread_are_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Parse(text)).Message, StringComparison.Ordinal);

    internal static GroundTruth Parse(string text, string name = "labels.txt") =>
        GroundTruth.From(NumberTable.Parse(Encoding.UTF8.GetBytes(text), name));
}
