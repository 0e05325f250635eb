// Zones, lines and masks as the config file takes them.

/** @import { Point } from "../types.js" */

/**
 * @typedef {"zone" | "line" | "mask"} Kind
 *
 * @typedef {object} Shape
 * @property {Kind} kind
 * @property {string} name
 * @property {Point[]} points the corners, or a line's two ends
 * @property {Point[] | null} saved its points in the config file; null if it is new
 * @property {string} [direction]
 * @property {boolean} [isDeleted]
 */

export const MAX_CORNERS = 256;
const MIN_AREA = 1e-5;

/** @param {Point} point */
export const rounded = (point) => point.map((share) => Number(share.toFixed(3)));

/** @param {Point} point */
const written = (point) => `[${point.join(", ")}]`;

/** @param {Point[]} points */
export const edgesOf = (points) => points.map((point, i) => [point, points[(i + 1) % points.length]]);

/** @param {Kind} kind */
export const fewestPoints = (kind) => (kind === "line" ? 2 : 3);

/** @param {Point[] | null} a @param {Point[] | null} b */
export const samePoints = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** @param {Shape} a @param {Shape} b */
export const sameName = (a, b) => a.kind === b.kind && a.name.trim().toLowerCase() === b.name.trim().toLowerCase();

/** @param {Shape} shape */
export const title = ({ kind, name }) => `${kind} “${name.trim()}”`;

/**
 * A new shape is indented for its place under a camera. A moved one gives only the keys to replace, as it may have others.
 * @param {Shape} shape
 * @param {boolean} hasSection
 */
export function shapeYaml({ kind, name, points, saved }, hasSection) {
  const keys =
    kind === "line"
      ? [`from: ${written(points[0])}`, `to: ${written(points[1])}`]
      : [`points: [${points.map(written).join(", ")}]`];
  if (saved) {
    return `${keys.join("\n")}\n`;
  }

  const text = name.trim();
  const key = /^[a-z][\w-]*$/i.test(text) && !/^(null|true|false|yes|no|on|off)$/i.test(text) ? text : JSON.stringify(text);
  return `${hasSection ? "" : `    ${kind}s:\n`}      ${key}: { ${keys.join(", ")} }\n`;
}

/** @param {Shape} shape @param {Shape[]} all */
export function nameProblem(shape, all) {
  if (shape.saved) {
    return null;
  }
  if (!shape.name.trim() || /[:\p{Cc}]|\$\{/u.test(shape.name)) {
    return "Give it a name, without a colon or “${”.";
  }
  return all.some((other) => other !== shape && !other.isDeleted && sameName(other, shape))
    ? "The camera already has one of this name."
    : null;
}

/**
 * Why the worker would refuse the shape, or null.
 * @param {Shape} shape
 */
export function shapeProblem({ kind, points }) {
  if (kind === "line") {
    return points.length < 2 || written(points[0]) === written(points[1]) ? "A line needs two ends." : null;
  }
  if (points.length < fewestPoints(kind)) {
    return `A ${kind} needs three corners or more.`;
  }

  const edges = edgesOf(points);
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
