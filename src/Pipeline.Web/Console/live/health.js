// A camera's health in words.

/** @import { Camera } from "../types.js" */
import { badge } from "../shell/dom.js";
import { count, dotted, duration, sentence, when } from "../shell/format.js";
import { frameRate, secondsSince, worker } from "../shell/worker.js";

/** A picture older than this is not shown as live. */
export const STALE_SECONDS = 3;

const STATES = {
  starting: { word: "Starting", tone: "warn" },
  up: { word: "Live", tone: "good" },
  down: { word: "Down", tone: "bad" },
  ended: { word: "Ended", tone: "none" },
};

const VIEWS = { moving: "Moving: rules rest", obscured: "Covered or dark", turnedAway: "Turned away" };

/** @param {Camera} camera */
export function healthBadge({ state, frameAgeSeconds, detectorProblem, view }) {
  if (worker.problem) {
    return badge("Unknown", "none");
  }
  if (state === "up" && detectorProblem) {
    return badge("Not detecting", "bad");
  }
  if (state === "up" && view !== "steady" && frameAgeSeconds <= STALE_SECONDS) {
    return badge(VIEWS[view], "warn");
  }
  return state === "up" && frameAgeSeconds > STALE_SECONDS
    ? badge("Stalled", "warn")
    : badge(STATES[state].word, STATES[state].tone);
}

/** @param {Camera} camera */
export function summary(camera) {
  const isUp = camera.state === "up" && !worker.problem;
  const rate = isUp ? frameRate(camera) : null;
  return dotted(
    camera.node && `on ${camera.node}`,
    isUp && count(camera.tracks, "track"),
    camera.tracker,
    rate !== null && `${rate.toFixed(rate < 3 ? 1 : 0)} fps`,
  );
}

/**
 * Why there is no picture, and since when.
 * @param {Camera} camera
 */
export function outage({ state, reason, since }) {
  return {
    title: STATES[state].word,
    reason: sentence(reason ?? ""),
    since: `since ${when(since)} (${duration(secondsSince(since))})`,
  };
}
