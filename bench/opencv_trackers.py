#!/usr/bin/python3
"""Runs one of OpenCV's trackers on one thread: opencv_trackers.py mosse|kcf|csrt DATA_DIR RESULTS_DIR

Writes RESULTS_DIR/<sequence>.txt in the ground truth's own coordinates, and prints the frames per second:
all frames over all CPU time spent in update(), with a video decoded beforehand. A lost target keeps its last box.
Needs Debian's python3-opencv.
"""
import re
import sys
import time
from pathlib import Path
from typing import Any

import cv2  # type: ignore

TRUTH = "groundtruth_rect.txt"
TRACKERS = {"mosse": cv2.legacy.TrackerMOSSE_create, "kcf": cv2.TrackerKCF_create, "csrt": cv2.TrackerCSRT_create}


def first_box(sequence: Path) -> list[float]:
    line = (sequence / TRUTH).read_text().strip().splitlines()[0]
    return [float(value) for value in re.split(r"[,\s]+", line.strip())]


def decode(sequence: Path) -> list[Any]:
    """All frames as BGR, from video.mp4 or a folder of pictures."""
    if not (sequence / "video.mp4").exists():
        return [cv2.imread(str(picture)) for picture in sorted(sequence.glob("img*/*.jpg"))]
    video, frames = cv2.VideoCapture(str(sequence / "video.mp4")), []
    while (frame := video.read()[1]) is not None:
        frames.append(frame)
    return frames


def follow(name: str, sequence: Path) -> tuple[list[list[float]], float]:
    """A box for every frame, and the seconds that finding them took."""
    frames = decode(sequence)
    if name == "mosse":  # It works on grey: keep the conversion out of its time.
        frames = [cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY) for frame in frames]
    boxes = [first_box(sequence)]
    tracker = TRACKERS[name]()
    tracker.init(frames[0], tuple(round(value) for value in boxes[0]))
    seconds = 0.0
    for frame in frames[1:]:
        frame.max()  # Brings the frame into the cache, as is done for our trackers.
        start = time.process_time()
        found, box = tracker.update(frame)
        seconds += time.process_time() - start
        boxes.append(box if found else boxes[-1])
    return boxes, seconds


def main(name: str, data: Path, results: Path) -> None:
    cv2.setNumThreads(1)
    results.mkdir(parents=True, exist_ok=True)
    frames, seconds = 0, 0.0
    for sequence in sorted(truth.parent for truth in data.rglob(TRUTH)):
        boxes, spent = follow(name, sequence)
        frames += len(boxes) - 1
        seconds += spent
        (results / f"{sequence.name}.txt").write_text("".join(",".join(f"{v:.2f}" for v in box) + "\n" for box in boxes))
    if frames == 0:
        raise SystemExit(f"{data}: no folder below it has a {TRUTH} and frames.")
    print(f"{frames / seconds:.1f}")


if __name__ == "__main__":
    if len(sys.argv) != 4 or sys.argv[1] not in TRACKERS:
        raise SystemExit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
