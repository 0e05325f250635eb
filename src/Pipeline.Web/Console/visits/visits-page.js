import { pagedCards } from "../history/card-list.js";
import { searchFields } from "../history/fields.js";
import { el } from "../shell/dom.js";
import { visitCards } from "./visit-card.js";

/** @param {HTMLElement} page @param {URLSearchParams} initial @param {AbortSignal} signal */
export function showVisits(page, initial, signal) {
  const events = el("a", "button end", "Raw events");
  page.replaceChildren(
    el("div", "heading", el("h1", {}, "Visits"), events),
    ...pagedCards(visitCards, searchFields(signal), initial, (query) => (events.href = `#/events?${query}`), signal),
  );
}
