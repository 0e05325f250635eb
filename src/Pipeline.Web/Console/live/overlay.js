// What is drawn over a picture: masks, zones, lines, trails and boxes.

/** @import { Camera, Frame, Point, Track } from "../types.js" */
/** @import { Pen } from "./pen.js" */
/** @import { Trails } from "./trails.js" */

// The colours of the worker's own snapshots, so that a track has one colour everywhere.
const TRACK_COLORS = ["#ff8a80", "#3df58c", "#ffd52e", "#4fd2ff", "#ff8ce6", "#ffa23e", "#b9a5ff", "#c8f542"];
const ZONE = "#7cc4ff";
const OCCUPIED_ZONE = "#ffd166";
const LINE = "#ff9ecb";
const MASK = "#aab4c0";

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

/** @param {Pen} pen @param {Camera} camera */
export function drawRules(pen, { masks, zones, lines }) {
  for (const { name, points } of masks) {
    pen.path(points, { color: MASK, width: 1, dashed: true, fill: 0.25, closed: true });
    pen.label(name, highest(points), MASK);
  }
  for (const { name, points, occupancy } of zones) {
    const color = occupancy > 0 ? OCCUPIED_ZONE : ZONE;
    pen.path(points, { color, fill: 0.2, closed: true });
    pen.label(occupancy > 0 ? `${name} · ${occupancy}` : name, highest(points), color);
  }
  for (const { name, from, to, direction } of lines) {
    pen.path([from, to], { color: LINE });
    pen.arrow(from, to, direction === "backward" ? -1 : 1, LINE);
    pen.label(name, highest([from, to]), LINE);
  }
}

/** @param {Pen} pen @param {Frame} frame @param {Trails} trails @param {number | null} chosen */
export function drawTracks(pen, frame, trails, chosen) {
  const { width, height } = frame;

  // The guessed boxes of detected objects that are out of sight would only clutter the picture.
  const tracks = confirmedTracks(frame).filter((track) => track.state === "active" || track.manual || track.id === chosen);
  for (const { id, state, box } of tracks) {
    const color = trackColor(id);
    const stroke = { color, dashed: state !== "active", width: id === chosen ? 3 : 2, fill: id === chosen ? 0.15 : 0 };
    pen.path(trails.of(id), { color, opacity: 0.7 });
    pen.rectangle([box.x / width, box.y / height], [(box.x + box.w) / width, (box.y + box.h) / height], stroke);
  }

  // Last, so that no outline runs through a label. "motion" and "target" say nothing about the object.
  for (const track of tracks) {
    const kind = absence(track) ?? (["motion", "target"].includes(track.class) ? "" : track.class);
    pen.label(`${trackName(track.id)} ${kind}`.trim(), [track.box.x / width, track.box.y / height], trackColor(track.id));
  }
}

/** @param {Point[]} points */
const highest = (points) => points.reduce((best, point) => (point[1] < best[1] ? point : best));
