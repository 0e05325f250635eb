import { apiUrl } from "../api.js";
import { pagedCards } from "../history/card-list.js";
import { choice, searchFields } from "../history/fields.js";
import { el } from "../shell/dom.js";
import { browserTimeZone } from "../shell/format.js";
import { eventCards } from "./event-list.js";
import { EVENT_TYPES } from "./wording.js";

const TYPE_GROUPS = [
  ["", "All types"],
  ["zone_entered,zone_exited,zone_loitering,line_crossed", "All of zones and lines"],
  ["camera_down,detector_down,view_lost", "All faults"],
];

/** @param {HTMLElement} page @param {URLSearchParams} initial @param {AbortSignal} signal */
export function showEvents(page, initial, signal) {
  const exportLink = el("a", { className: "button end", download: "" }, "Export CSV");
  const type = choice("Type", "type", [...TYPE_GROUPS, ...Object.entries(EVENT_TYPES).map(([name, { label }]) => [name, label])]);

  /** @param {URLSearchParams} query */
  const searched = (query) =>
    (exportLink.href = apiUrl(`events/export?${query}&timeZone=${encodeURIComponent(browserTimeZone)}`));
  page.replaceChildren(
    el("div", "heading", el("h1", {}, "Events"), exportLink),
    ...pagedCards(eventCards(signal), searchFields(signal, type), initial, searched, signal),
  );
}
