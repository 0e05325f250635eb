/** @import { Frame, Point } from "../types.js" */

const TRAIL_MS = 3000;

/** Where each track's foot has lately been. The foot is the point that zones and lines go by. */
export class Trails {
  /** @type {Map<number, { at: number, point: Point }[]>} */
  #steps = new Map();

  /** @param {Frame} frame */
  add({ tracks, width, height }) {
    const at = performance.now();
    const before = this.#steps;
    this.#steps = new Map();
    for (const { id, state, box } of tracks) {
      const steps = (before.get(id) ?? []).filter((step) => at - step.at < TRAIL_MS);
      if (state === "active") {
        steps.push({ at, point: [(box.x + box.w / 2) / width, (box.y + box.h) / height] });
      }
      this.#steps.set(id, steps);
    }
  }

  /** @param {number} id */
  of(id) {
    return (this.#steps.get(id) ?? []).map((step) => step.point);
  }
}
