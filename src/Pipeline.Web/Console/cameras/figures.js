// A camera's recent figures: its trackers side by side, its latency by stage, and its health.

/** @import { CameraDetail, TrackerFigures } from "../types.js" */
import { cameraPath, request } from "../api.js";
import { promotion } from "../editing/promotion.js";
import { el, facts, panel, setContent } from "../shell/dom.js";
import { duration, milliseconds, percent, sentence, when } from "../shell/format.js";
import { poll } from "../shell/polling.js";
import { secondsSince } from "../shell/worker.js";

/** @param {string} name @param {AbortSignal} signal */
export function figurePanels(name, signal) {
  const [trackers, latency, health] = [el("div", "stack"), el("div"), el("div")];
  const promote = promotion(name, signal);
  poll(
    async () => {
      /** @type {CameraDetail} */
      const detail = await request(cameraPath(name), { signal });
      setContent(trackers, ...comparison(detail.trackers));
      promote.offer(detail.trackers.length > 1);
      setContent(latency, stages(detail));
      setContent(health, ...counts(detail));
    },
    1000,
    signal,
  );
  return [panel("Trackers", trackers, promote.element), panel("Latency by stage", latency), panel("Health", health)];
}

/** @param {TrackerFigures[]} trackers */
function comparison(trackers) {
  const hasTruth = trackers.some((tracker) => tracker.againstTruth);
  const accuracy = trackers.map((tracker) => (hasTruth ? tracker.againstTruth : tracker.againstDetector));
  const isScored = accuracy.some(Boolean);
  const head = el("tr", {}, el("th"), ...trackers.map(({ name, role }) => el("th", {}, name, el("span", "quiet", role))));
  const rows = [
    row(
      "Time per frame",
      trackers.map((tracker) => tracker.seconds),
      milliseconds,
      Math.min,
    ),
    row(
      "Centre error",
      accuracy.map((scores) => scores?.centerError),
      (pixels) => `${pixels.toFixed(1)} px`,
      Math.min,
    ),
    row(
      "Overlap",
      accuracy.map((scores) => scores?.overlap),
      percent,
      Math.max,
    ),
    row(
      "Within 20 px",
      accuracy.map((scores) => scores?.precision),
      percent,
      Math.max,
    ),
    isScored &&
      !hasTruth &&
      row(
        "Tracks lost",
        trackers.map((tracker) => tracker.tracksLost),
        String,
        Math.min,
      ),

    // Each tracker has its own scale for this, so neither is marked as better.
    row(
      "Confidence",
      trackers.map((tracker) => tracker.confidence),
      percent,
    ),
  ];
  const reference = hasTruth ? "Scored against the ground truth." : "Scored against the detector.";
  const note = [
    isScored ? reference : "Nothing to score against yet.",
    trackers.length === 1 && "Add a challenger in the config to compare.",
  ];
  return [el("table", {}, el("thead", {}, head), el("tbody", {}, ...rows)), el("p", "quiet", note.filter(Boolean).join(" "))];
}

/**
 * @param {string} label
 * @param {(number | null | undefined)[]} values
 * @param {(value: number) => string} format
 * @param {(...values: number[]) => number} [best]
 */
function row(label, values, format, best) {
  const known = values.filter((value) => typeof value === "number");
  const winner = new Set(known.map(format)).size > 1 ? best?.(...known) : NaN;
  const cells = values.map((value) =>
    typeof value === "number" ? el("td", value === winner ? "better" : "", format(value)) : el("td", {}, "–"),
  );
  return known.length > 0 && el("tr", {}, el("th", {}, label), ...cells);
}

/** @param {CameraDetail} detail */
function stages(detail) {
  const longest = Math.max(...detail.stages.map((stage) => stage.seconds));
  const bars = detail.stages.map(({ stage, seconds }) => {
    const bar = el("span", "length");
    bar.style.width = percent(seconds / longest || 0);
    return el("li", {}, el("span", {}, sentence(stage)), bar, el("span", {}, milliseconds(seconds)));
  });
  return bars.length > 0 ? el("ul", "latency", ...bars) : el("p", "quiet", "No frame has been processed yet.");
}

/** @param {CameraDetail} detail */
function counts({ camera, lastFault }) {
  const table = facts([
    [`${sentence(camera.state)} for`, duration(secondsSince(camera.since))],
    ["Node", camera.node],
    ["Detector", camera.detector ?? "none"],
    ["Last detection", typeof camera.detectionAgeSeconds === "number" && `${duration(camera.detectionAgeSeconds)} ago`],
    ["Frames processed", camera.framesProcessed.toLocaleString()],
    ["Frames dropped", camera.framesDropped.toLocaleString()],
    ["Source restarts", camera.restarts.toLocaleString()],
  ]);
  return [table, lastFault && el("p", "problem", `${when(lastFault.time)}: ${lastFault.message}`)];
}
