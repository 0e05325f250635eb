// What is drawn over a picture: masks, zones, lines, trails and boxes.

/** @import { Camera, Frame, Point, Track } from "../types.js" */
/** @import { Pen } from "./pen.js" */
/** @import { Today } from "./today.js" */
/** @import { Trails } from "./trails.js" */

// The colours of the worker's own snapshots, so that a track has one colour everywhere.
const TRACK_COLORS = ["#ff8a80", "#3df58c", "#ffd52e", "#4fd2ff", "#ff8ce6", "#ffa23e", "#b9a5ff", "#c8f542"];
export const RULE_COLORS = { zone: "#7cc4ff", line: "#ff9ecb", mask: "#aab4c0" };
const MASK_SHADE = "#0d1117";
const OCCUPIED_ZONE = "#ffd166";

/** @param {number} id */
export const trackColor = (id) => TRACK_COLORS[id % TRACK_COLORS.length];

/**
 * A cluster's ids have 16 digits, of which the last tell the tracks in one picture apart.
 * @param {number} id
 */
export const trackName = (id) => (id < 1e7 ? `#${id}` : `#..${String(id).slice(-5)}`);

/**
 * A tentative track is mostly noise, and raises no event.
 * @param {Frame | null} frame
 */
export const confirmedTracks = (frame) => frame?.tracks.filter((track) => track.state !== "tentative") ?? [];

/** @param {Track} track */
export const absence = (track) => (track.state === "active" ? null : track.manual ? "lost" : "hidden");

/** @param {Point[]} points */
export const highest = (points) => points.reduce((best, point) => (point[1] < best[1] ? point : best));

/**
 * The directions that a line counts.
 * @param {{ direction: string }} line
 */
export const directionsOf = ({ direction }) => (direction === "both" ? ["forward", "backward"] : [direction]);

/** @param {Pen} pen @param {"zone" | "mask"} kind @param {Point[]} points */
export function drawArea(pen, kind, points, color = RULE_COLORS[kind]) {
  if (kind === "mask") {
    pen.path(points, { color: MASK_SHADE, width: 1, fill: 0.45, closed: true });
    pen.path(points, { color, width: 1, dashed: true, closed: true });
  } else {
    pen.path(points, { color, fill: 0.2, closed: true });
  }
}

/** @param {Pen} pen @param {Point[]} ends @param {string} [direction] */
export function drawLine(pen, [from, to], direction, color = RULE_COLORS.line) {
  pen.path([from, to], { color });
  pen.arrow(from, to, direction === "backward" ? -1 : 1, color);
}

/** @param {Pen} pen @param {Camera} camera */
export function drawRules(pen, { masks, zones, lines }) {
  masks.forEach(({ points }) => drawArea(pen, "mask", points));
  zones.forEach(({ points, occupancy }) => drawArea(pen, "zone", points, zoneColor(occupancy)));
  lines.forEach(({ from, to, direction }) => drawLine(pen, [from, to], direction));
}

/**
 * The most useful come first, since a crowded picture leaves the later ones out.
 * @param {Pen} pen
 * @param {Camera} camera
 * @param {Today | null} today
 */
export function labelRules(pen, { name: camera, masks, zones, lines }, today) {
  for (const line of lines) {
    const { name, from, to } = line;
    const counts = directionsOf(line).map((direction) => {
      const total = today?.crossings(camera, name, direction).toLocaleString();
      return total ? `  ${pen.arrowText(from, to, direction === "forward" ? 1 : -1)}${total}` : "";
    });
    pen.label(name, highest([from, to]), RULE_COLORS.line, { figures: counts.join(""), isOptional: true });
  }
  for (const { name, points, occupancy } of zones.toSorted((a, b) => Math.sign(b.occupancy) - Math.sign(a.occupancy))) {
    pen.label(name, highest(points), zoneColor(occupancy), { figures: occupancy > 0 ? ` · ${occupancy}` : "", isOptional: true });
  }
  for (const { name, points } of pen.isSmall ? [] : masks) {
    pen.label(name, highest(points), RULE_COLORS.mask, { isOptional: true });
  }
}

/** @param {Pen} pen @param {Frame} frame @param {Trails} trails @param {number | null} chosen */
export function drawTracks(pen, frame, trails, chosen) {
  const { width, height } = frame;
  for (const { id, state, box } of shownTracks(frame, chosen)) {
    const color = trackColor(id);
    const thickness = (pen.isSmall ? 1.5 : 2) + (id === chosen ? 1 : 0);
    const stroke = { color, dashed: state !== "active", width: thickness, fill: id === chosen ? 0.15 : 0 };
    pen.path(trails.of(id), { color, opacity: 0.7, width: pen.isSmall ? 1 : 2 });
    pen.rectangle([box.x / width, box.y / height], [(box.x + box.w) / width, (box.y + box.h) / height], stroke);
  }
}

/**
 * On a small picture, a label that is wider than its object would hide those next to it, so only the chosen track has one.
 * @param {Pen} pen
 * @param {Frame} frame
 * @param {number | null} chosen
 */
export function labelTracks(pen, frame, chosen) {
  for (const track of shownTracks(frame, chosen)) {
    const { id, box } = track;

    // "motion" and "target" say nothing about the object.
    const kind = absence(track) ?? (pen.isSmall || ["motion", "target"].includes(track.class) ? "" : track.class);
    pen.label(`${trackName(id)} ${kind}`.trim(), [box.x / frame.width, box.y / frame.height], trackColor(id), {
      isOptional: id !== chosen,
      maxWidth: pen.isSmall && id !== chosen && !track.manual ? box.w / frame.width : Infinity,
    });
  }
}

/** @param {number} occupancy */
const zoneColor = (occupancy) => (occupancy > 0 ? OCCUPIED_ZONE : RULE_COLORS.zone);

/**
 * The guessed boxes of detected objects that are out of sight would only clutter the picture.
 * @param {Frame} frame
 * @param {number | null} chosen
 */
const shownTracks = (frame, chosen) =>
  confirmedTracks(frame).filter((track) => track.state === "active" || track.manual || track.id === chosen);
