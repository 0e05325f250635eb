using Pipeline.Abstractions;

namespace Pipeline.Engine.Detectors.Running;

/// <summary>Non-maximum suppression across regions, which overlap and so see some objects twice.</summary>
internal static class RegionMerge
{
    private const float SameObjectIoU = 0.45f;

    /// <summary>
    /// Adds a detection, unless one of the first <paramref name="others"/> is the same object: the stronger stays.
    /// </summary>
    public static void Add(List<Detection> detections, int others, Detection detection)
    {
        int same = -1;
        float bestIoU = SameObjectIoU;
        for (int i = 0; i < others; i++)
        {
            if (detections[i].Class == detection.Class && detections[i].Box.IoU(detection.Box) is var iou && iou > bestIoU)
            {
                same = i;
                bestIoU = iou;
            }
        }

        if (same < 0)
        {
            detections.Add(detection);
        }
        else if (detection.Score > detections[same].Score)
        {
            detections[same] = detection;
        }
    }
}
