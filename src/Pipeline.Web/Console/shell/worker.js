// What every page knows of the worker: its status and its cameras, a second old at most.

/** @import { Camera, Status } from "../types.js" */
import { messageOf, request } from "../api.js";
import { poll } from "./polling.js";

const RATE_WINDOW_MS = 5000;

export const worker = {
  /** @type {Status | null} */
  status: null,
  /** @type {Camera[]} */
  cameras: [],
  /** Why the last refresh failed. @type {string | null} */
  problem: null,
};

const changes = new EventTarget();

/** @type {{ at: number, frames: Map<string, number> }[]} */
let samples = [];

export const isOperator = () => worker.status?.role === "operator";

/**
 * By the worker's clock, which need not be the browser's.
 * @param {string} iso
 */
export const secondsSince = (iso) => (Date.parse(worker.status?.time ?? iso) - Date.parse(iso)) / 1000;

/**
 * Frames a second over the last few seconds, or null until that is known.
 * @param {Camera} camera
 */
export function frameRate(camera) {
  const [first, last] = [samples[0], samples[samples.length - 1]];
  const frames = camera.framesProcessed - (first?.frames.get(camera.name) ?? NaN);
  return first !== last && frames >= 0 ? (1000 * frames) / (last.at - first.at) : null;
}

/**
 * Calls the listener after each refresh, and at once if there has been one.
 * @param {() => void} listener
 * @param {AbortSignal} [signal]
 */
export function onRefresh(listener, signal) {
  changes.addEventListener("refresh", listener, { signal });
  if (worker.status) {
    listener();
  }
}

export const followWorker = () => poll(refresh, 1000);

async function refresh() {
  const version = worker.status?.version;
  try {
    [worker.status, worker.cameras] = await Promise.all([request("status"), request("cameras")]);
    worker.problem = null;
    const at = performance.now();
    samples = samples.filter((sample) => at - sample.at < RATE_WINDOW_MS);
    samples.push({ at, frames: new Map(worker.cameras.map((camera) => [camera.name, camera.framesProcessed])) });
  } catch (error) {
    worker.problem = messageOf(error);
  }

  // A console stays open for months, and an upgraded worker brings its own.
  if (version && version !== worker.status?.version) {
    location.reload();
  }
  changes.dispatchEvent(new Event("refresh"));
}
