// Events as cards that open into a larger picture.

/** @import { CardKind } from "../history/card-list.js" */
/** @import { CameraEvent } from "../types.js" */
import { apiUrl, cameraLink } from "../api.js";
import { badge, button, el, facts } from "../shell/dom.js";
import { dateAndTime, dotted, duration, percent, when } from "../shell/format.js";
import { describe } from "./wording.js";

/** @param {AbortSignal} signal @returns {CardKind<CameraEvent>} */
export const eventCards = (signal) => ({ name: "events", noun: "event", card: (event) => ({ element: card(event, signal) }) });

/** @param {CameraEvent} event */
export const eventFacts = (event) =>
  facts([
    ["Time", dateAndTime(event.time)],
    ["Camera", el("a", { href: cameraLink(event.camera) }, event.camera)],
    ["Track", event.trackId !== undefined && `#${event.trackId} ${event.class}`],
    ["Zone", event.zone],
    ["Line", event.line],
    ["Direction", event.direction],
    ["Score", event.score !== undefined && percent(event.score)],
    ["Confidence", event.confidence !== undefined && percent(event.confidence)],
    ["In the zone afterwards", event.occupancy?.toString()],
    ["Duration", event.durationSeconds !== undefined && duration(event.durationSeconds)],
    ["Reason", event.reason],
  ]);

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
  return el("li", {}, el("button", { className: "card event", onclick: () => openEvent(event, signal) }, picture, words));
}

/** @param {CameraEvent} event */
export function snapshot({ id, hasSnapshot }) {
  return hasSnapshot ? el("img", { className: "picture", loading: "lazy", alt: "", src: apiUrl(`events/${id}/snapshot`) }) : null;
}

/** @param {CameraEvent} event @param {AbortSignal} signal */
function openEvent(event, signal) {
  const { title } = describe(event);
  const close = button("Close", () => dialog.close());
  const open = event.trackId !== undefined && button("Show video", () => location.assign(`#/events/${event.id}`));
  const heading = el("div", "heading", el("h2", {}, title), el("span", "end row", open, close));
  const content = el("div", "stack", heading, snapshot(event), eventFacts(event));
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
