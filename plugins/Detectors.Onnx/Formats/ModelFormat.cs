namespace Detectors.Onnx.Formats;

internal enum ModelFormat
{
    Auto,
    Yolox,
    Yolov5,
    Yolov8,
    Yolo11,
    Yunet,
    Yolov10,
    Yolo26,
    Yolonas,
    Detr,
    Nanodet,
}
