// The part of a camera's config that can be edited.

/** @import { Point } from "../types.js" */
import { cameraPath, request } from "../api.js";

/**
 * @typedef {object} CameraShapes
 * @property {{ name: string, points: Point[] }[]} zones
 * @property {{ name: string, from: Point, to: Point, direction: string }[]} lines
 * @property {{ name: string, points: Point[] }[]} masks
 *
 * @typedef {{ tracker: string, challenger: string | null }} Trackers
 * @typedef {CameraShapes & Trackers & { version: string, readOnlyReason: string | null }} CameraConfig
 */

/** The status of a save for a version of the file that has been replaced. */
export const CONFLICT = 409;

/** @param {string} camera @param {AbortSignal} [signal] @returns {Promise<CameraConfig>} */
export const readConfig = (camera, signal) => request(`${cameraPath(camera)}/config`, { signal });

/** @param {string} camera @param {{ version: string } & Record<string, unknown>} edit @returns {Promise<CameraConfig>} */
export const saveConfig = (camera, edit) => request(`${cameraPath(camera)}/config`, { method: "PATCH", body: edit });
