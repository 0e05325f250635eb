import { ApiError } from "../api.js";

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * Repeats a step, never two at once, and only while the tab can be seen.
 * @param {() => Promise<void>} step
 * @param {number} milliseconds the pause between two steps
 * @param {AbortSignal} [signal]
 */
export async function poll(step, milliseconds, signal) {
  while (!signal?.aborted) {
    if (document.hidden) {
      await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true, signal }));
      continue;
    }
    try {
      await step();
    } catch (error) {
      // A worker that is away has its own notice, and the next step may well succeed.
      if (!(error instanceof ApiError) && !signal?.aborted) {
        reportError(error);
      }
    }
    await pause(milliseconds);
  }
}
