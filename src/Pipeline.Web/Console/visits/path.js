// A visit's path, drawn over its video or its picture.

/** @import { Box, Camera, Point, VisitDetail } from "../types.js" */
import { trackColor } from "../live/overlay.js";
import { Pen } from "../live/pen.js";

// The last point is the last frame that showed it, and the two clocks agree only to about a frame.
const SLACK_MS = 150;
const RULE = "#ffffff";

/**
 * @param {HTMLCanvasElement} canvas which covers the picture's element
 * @param {number} aspect of the picture, which is centred in that element
 * @param {VisitDetail} visit
 * @param {Camera | undefined} camera
 * @param {number | null} time of the frame, in milliseconds; null draws the whole path and no box
 */
export function drawVisit(canvas, aspect, visit, camera, time) {
  const pen = penFor(canvas, aspect);
  const { width, height, path } = visit;
  for (const { points } of camera?.zones.filter(({ name }) => visit.zones.includes(name)) ?? []) {
    pen.path(points, { color: RULE, width: 1, closed: true, opacity: 0.7 });
  }
  for (const { from, to } of camera?.lines.filter(({ name }) => visit.lines.some(({ line }) => line === name)) ?? []) {
    pen.path([from, to], { color: RULE, width: 1, opacity: 0.7 });
  }
  if (!width || !height || path.length === 0) {
    return;
  }

  /** @param {Box} box @returns {Point} */
  const foot = ({ x, y, w, h }) => [(x + w / 2) / width, (y + h) / height];
  const color = trackColor(visit.trackId);
  const box = time === null ? null : boxAt(visit, time);
  const walked = path.filter((point) => time === null || Date.parse(point.time) <= time);
  pen.path(path.map(foot), { color, width: 1, dashed: true, opacity: 0.8 });
  pen.path([...walked, ...(box ? [box] : [])].map(foot), { color });
  if (box) {
    pen.rectangle([box.x / width, box.y / height], [(box.x + box.w) / width, (box.y + box.h) / height], { color });
  } else if (time === null) {
    pen.handle(foot(path[path.length - 1]), color);
  }
}

/**
 * @param {VisitDetail} visit
 * @param {number} time
 * @returns {Box | null} null where it is not known
 */
function boxAt({ path, end }, time) {
  const times = path.map((point) => Date.parse(point.time));
  const next = times.findIndex((later) => later > time);

  // Until a visit ends, its path has only the boxes of its events, and nothing is known between them.
  if (next <= 0 || !end) {
    return path.find((_, i) => Math.abs(times[i] - time) <= SLACK_MS) ?? null;
  }
  const share = (time - times[next - 1]) / (times[next] - times[next - 1]);

  /** @param {keyof Box} side */
  const between = (side) => path[next - 1][side] + share * (path[next][side] - path[next - 1][side]);
  return { x: between("x"), y: between("y"), w: between("w"), h: between("h") };
}

/** @param {HTMLCanvasElement} canvas @param {number} aspect */
function penFor(canvas, aspect) {
  const { clientWidth, clientHeight } = canvas;
  const width = Math.min(clientWidth, clientHeight * aspect);
  const height = width / aspect;

  // Setting the size also clears it.
  canvas.width = Math.round(clientWidth * devicePixelRatio);
  canvas.height = Math.round(clientHeight * devicePixelRatio);
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.scale(devicePixelRatio, devicePixelRatio);
  context.translate((clientWidth - width) / 2, (clientHeight - height) / 2);
  return new Pen(context, width, height);
}
