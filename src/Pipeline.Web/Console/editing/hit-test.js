// What is under the pointer. Distances are on the screen, so a grip is as large on a phone as on a monitor.

/** @import { Point } from "../types.js" */
/** @import { Shape } from "./shapes.js" */
import { edgesOf } from "./shapes.js";

/** @typedef {{ width: number, height: number }} Size */

/** @param {Point} a @param {Point} b @param {Size} size */
export const distance = (a, b, { width, height }) => Math.hypot((a[0] - b[0]) * width, (a[1] - b[1]) * height);

/**
 * The place of the nearest point within reach, or -1.
 * @param {(Point | null)[]} points
 * @param {Point} pointer
 * @param {Size} size
 * @param {number} reach
 */
export function nearest(points, pointer, size, reach) {
  const distances = points.map((point) => (point ? distance(point, pointer, size) : Infinity));
  const least = Math.min(...distances);
  return least <= reach ? distances.indexOf(least) : -1;
}

/**
 * The shape whose outline is within reach, or else the smallest around the pointer, so that one inside another can be had.
 * @param {Shape[]} shapes
 * @param {Point} pointer
 * @param {Size} size
 * @param {number} reach
 */
export function shapeAt(shapes, pointer, size, reach) {
  const gaps = shapes.map(({ points }) => Math.min(...edgesOf(points).map((edge) => distanceToEdge(edge, pointer, size))));
  const least = Math.min(...gaps);
  return least <= reach
    ? shapes[gaps.indexOf(least)]
    : shapes.filter(({ points }) => contains(points, pointer)).sort((a, b) => extent(a.points) - extent(b.points))[0];
}

/**
 * The least and the most of one coordinate.
 * @param {Point[]} points
 * @param {number} axis
 */
export function range(points, axis) {
  const shares = points.map((point) => point[axis]);
  return { least: Math.min(...shares), most: Math.max(...shares) };
}

/** @param {Point[]} points */
const extent = (points) => [0, 1].map((axis) => range(points, axis)).reduce((area, { least, most }) => area * (most - least), 1);

/** @param {Point[]} points @param {Point} point */
const contains = (points, [x, y]) =>
  edgesOf(points).filter(([[x0, y0], [x1, y1]]) => y0 > y !== y1 > y && x < x0 + ((y - y0) / (y1 - y0)) * (x1 - x0)).length %
    2 ===
  1;

/** @param {Point[]} edge @param {Point} point @param {Size} size */
function distanceToEdge([from, to], point, size) {
  const [length, a, b] = [distance(from, to, size), distance(from, point, size), distance(to, point, size)];
  const along = Math.min(1, Math.max(0, (a * a - b * b + length * length) / (2 * length * length) || 0));
  return distance([from[0] + along * (to[0] - from[0]), from[1] + along * (to[1] - from[1])], point, size);
}
