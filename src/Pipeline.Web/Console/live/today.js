// Today's counts, by the worker's time zone, for the lines' labels and the camera page.

/** @import { Counts } from "../types.js" */
import { ApiError, request } from "../api.js";
import { poll } from "../shell/polling.js";

const REFRESH_MS = 2000;

export class Today {
  /** @type {Map<string, number>} */
  #totals = new Map();

  /** @param {Counts} counts one series for each class, which are added up */
  constructor({ timeZone, series }) {
    this.timeZone = timeZone;
    for (const { camera, type, line, direction, zone, total } of series) {
      const key = keyOf(camera, type, line ?? zone, direction);
      this.#totals.set(key, (this.#totals.get(key) ?? 0) + total);
    }
  }

  /** @param {string} camera @param {string} line @param {string} direction */
  crossings(camera, line, direction) {
    return this.#totals.get(keyOf(camera, "line_crossed", line, direction)) ?? 0;
  }

  /** @param {string} camera @param {string} zone */
  entries(camera, zone) {
    return this.#totals.get(keyOf(camera, "zone_entered", zone)) ?? 0;
  }

  /** @param {string} camera */
  visits(camera) {
    return this.#totals.get(keyOf(camera, "track_started")) ?? 0;
  }
}

/**
 * Keeps asking, with one request each time.
 * @param {string | null} camera null for the lines of all cameras
 * @param {(today: Today | null) => void} show is given null while the counts cannot be had, as old ones would mislead
 * @param {AbortSignal} signal
 */
export function followToday(camera, show, signal) {
  const query = new URLSearchParams({ interval: "day", type: "line_crossed" });
  if (camera !== null) {
    query.set("camera", camera);
    query.append("type", "zone_entered");
    query.append("type", "track_started");
  }

  poll(
    async () => {
      try {
        show(new Today(await request(`counts?${query}`, { signal })));
      } catch (error) {
        if (!(error instanceof ApiError)) {
          throw error;
        }
        show(null);
      }
    },
    REFRESH_MS,
    signal,
  );
}

/** @param {string} camera @param {string} type @param {string | null} [rule] @param {string | null} [direction] */
const keyOf = (camera, type, rule, direction) => JSON.stringify([camera, type, rule ?? "", direction ?? ""]);
