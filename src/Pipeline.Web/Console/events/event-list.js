// Events as cards that open into a larger picture.

/** @import { CameraEvent, EventPage } from "../types.js" */
import { apiUrl, cameraLink, request } from "../api.js";
import { badge, button, el, facts, keyedList } from "../shell/dom.js";
import { dateAndTime, dotted, duration, percent, when } from "../shell/format.js";
import { poll } from "../shell/polling.js";
import { describe } from "./wording.js";

const RECENT = 10;
const POINTER_REST_MS = 4000;

/** @param {AbortSignal} signal */
export function eventList(signal) {
  let pointedAt = -Infinity;
  const element = el("ul", { className: "events", onpointermove: () => (pointedAt = performance.now()) });
  return {
    element,
    show: keyedList(
      element,
      (/** @type {CameraEvent} */ event) => event.id,
      (event) => ({ element: card(event, signal) }),
    ),

    /** Cards must not move from under a pointer that is about to click. */
    isInUse: () => performance.now() - pointedAt < POINTER_REST_MS,
  };
}

/**
 * The newest events of one camera, or of all.
 * @param {string | null} camera
 * @param {AbortSignal} signal
 */
export function recentEvents(camera, signal) {
  const filter = camera ? `camera=${encodeURIComponent(camera)}` : "";
  const list = eventList(signal);
  const heading = el(
    "div",
    "heading",
    el("h2", {}, "Latest events"),
    el("a", { className: "end", href: `#/events?${filter}` }, "Show all"),
  );
  const section = el("section", { className: "stack", hidden: true }, heading, list.element);
  list.element.classList.add("recent");
  poll(
    async () => {
      if (!list.isInUse()) {
        /** @type {EventPage} */
        const { events } = await request(`events?limit=${RECENT}&${filter}`, { signal });
        list.show(events);
        section.hidden = events.length === 0;
      }
    },
    2000,
    signal,
  );
  return section;
}

/** @param {CameraEvent} event @param {AbortSignal} signal */
function card(event, signal) {
  const { title, detail, tone } = describe(event);
  const words = el(
    "span",
    "words",
    badge(el("span", "clipped", title), tone),
    el("span", "quiet clipped", dotted(when(event.time), event.camera)),
    el("span", "quiet clipped", detail || "\u00a0"),
  );
  const picture = snapshot(event) ?? el("span", "picture quiet", "No picture");
  return el("li", {}, el("button", { className: "event", onclick: () => openEvent(event, signal) }, picture, words));
}

/** @param {CameraEvent} event */
function snapshot({ id, hasSnapshot }) {
  return hasSnapshot ? el("img", { className: "picture", loading: "lazy", alt: "", src: apiUrl(`events/${id}/snapshot`) }) : null;
}

/** @param {CameraEvent} event @param {AbortSignal} signal */
function openEvent(event, signal) {
  const { title } = describe(event);
  const close = button("Close", () => dialog.close());
  const details = facts([
    ["Time", dateAndTime(event.time)],
    ["Camera", el("a", { href: cameraLink(event.camera) }, event.camera)],
    ["Track", event.trackId !== undefined && `#${event.trackId} ${event.class}`],
    ["Score", event.score !== undefined && percent(event.score)],
    ["Confidence", event.confidence !== undefined && percent(event.confidence)],
    ["Direction", event.direction],
    ["In the zone afterwards", event.occupancy?.toString()],
    ["Duration", event.durationSeconds !== undefined && duration(event.durationSeconds)],
    ["Reason", event.reason],
  ]);
  const content = el(
    "div",
    "stack",
    el("div", "heading", el("h2", {}, title), el("span", "end", close)),
    snapshot(event),
    details,
  );
  const dialog = el("dialog", { className: "panel", ariaLabel: title }, content);
  const leave = () => dialog.close();
  dialog.addEventListener("click", ({ target }) => target === dialog && leave());
  dialog.onclose = () => {
    signal.removeEventListener("abort", leave);
    dialog.remove();
  };
  signal.addEventListener("abort", leave);
  document.body.append(dialog);
  dialog.showModal();
}
