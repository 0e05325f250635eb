// Zones and lines as the config file takes them.

/** @import { Point } from "../types.js" */

const MAX_CORNERS = 256;
const MIN_AREA = 1e-5;

/** @param {Point} point */
const rounded = (point) => point.map((share) => Number(share.toFixed(3)));

/** @param {Point} point */
const written = (point) => `[${rounded(point).join(", ")}]`;

/**
 * Indented for its place under a camera.
 * @param {"zone" | "line"} kind
 * @param {string} name
 * @param {Point[]} points
 * @param {boolean} hasSection
 */
export function shapeYaml(kind, name, points, hasSection) {
  const key = /^[a-z][\w-]*$/i.test(name) && !/^(null|true|false|yes|no|on|off)$/i.test(name) ? name : JSON.stringify(name);
  const value =
    kind === "zone" ? `points: [${points.map(written).join(", ")}]` : `from: ${written(points[0])}, to: ${written(points[1])}`;
  return `${hasSection ? "" : `    ${kind}s:\n`}      ${key}: { ${value} }\n`;
}

/** @param {string} name @param {string[]} taken */
export function nameProblem(name, taken) {
  if (!name.trim() || /[:\p{Cc}]/u.test(name)) {
    return "Give it a name, without a colon.";
  }
  return taken.some((other) => other.toLowerCase() === name.trim().toLowerCase())
    ? "The camera already has one of this name."
    : null;
}

/**
 * Why the worker would refuse the shape, or null.
 * @param {"zone" | "line"} kind
 * @param {Point[]} drawn
 */
export function shapeProblem(kind, drawn) {
  const points = drawn.map(rounded);
  if (kind === "line") {
    return points.length < 2 || written(points[0]) === written(points[1]) ? "A line needs two ends." : null;
  }
  if (points.length < 3 || points.length > MAX_CORNERS) {
    return points.length < 3 ? "A zone needs three corners or more." : `A zone can have at most ${MAX_CORNERS} corners.`;
  }

  const edges = points.map((point, i) => [point, points[(i + 1) % points.length]]);
  if (edges.some((edge) => edges.some((other) => straddles(edge, other) && straddles(other, edge)))) {
    return "The outline crosses itself. Move a corner, or undo.";
  }
  const area = Math.abs(edges.reduce((sum, edge) => sum + side(edge, points[0]), 0)) / 2;
  return area < MIN_AREA ? "The corners enclose nothing. Move one of them." : null;
}

/**
 * Twice the signed area between an edge and a point.
 * @param {Point[]} edge
 * @param {Point} point
 */
const side = ([[x0, y0], [x1, y1]], [x, y]) => (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0);

/** @param {Point[]} edge @param {Point[]} other */
const straddles = (edge, [start, end]) => side(edge, start) * side(edge, end) < 0;
