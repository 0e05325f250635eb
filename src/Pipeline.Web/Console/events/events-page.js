/** @import { EventPage } from "../types.js" */
import { apiUrl, messageOf, request } from "../api.js";
import { button, el, setText } from "../shell/dom.js";
import { poll } from "../shell/polling.js";
import { eventList } from "./event-list.js";
import { eventFilters } from "./filters.js";

const PAGE_SIZE = 30;

/** @param {HTMLElement} page @param {URLSearchParams} initial @param {AbortSignal} signal */
export function showEvents(page, initial, signal) {
  /** The cursor of each page up to the one that is shown. @type {string[]} */
  let cursors = [""];
  /** @type {string | null} */
  let next = null;
  let loads = 0;

  const list = eventList(signal);
  const filters = eventFilters(initial, () => turnTo([""]), signal);
  const exportLink = el("a", { className: "button end", download: "" }, "Export CSV");
  const empty = el("p", { className: "empty", hidden: true });
  const number = el("span", "quiet");
  const newer = button("Newer", () => turnTo(cursors.slice(0, Math.max(1, cursors.length - 1))));
  const older = button("Older", () => next && turnTo([...cursors, next]));
  const pager = el("div", { className: "row pager", hidden: true }, newer, number, older);
  page.replaceChildren(el("div", "heading", el("h1", {}, "Events"), exportLink), filters.element, list.element, empty, pager);

  /** @param {string[]} wanted */
  async function turnTo(wanted) {
    cursors = wanted;
    next = null;
    await load();
    if (!signal.aborted) {
      scrollTo(0, 0);
    }
  }

  async function load() {
    const turn = ++loads;
    const query = filters.query();
    exportLink.href = apiUrl(`events/export?${query}`);
    /** @type {EventPage & { problem?: string }} */
    const found = await request(
      `events?${query}&limit=${PAGE_SIZE}&cursor=${encodeURIComponent(cursors[cursors.length - 1])}`,
    ).catch((error) => ({ events: [], next: null, problem: messageOf(error) }));

    // A later choice may have been answered first.
    if (turn === loads) {
      next = found.next;
      list.show(found.events);
      filters.suggestClasses(found.events.map((event) => event.class));
      setText(empty, found.problem ?? (query.size > 0 ? "No event matches." : "There are no events yet."));
      setText(number, `Page ${cursors.length}`);
      empty.hidden = found.events.length > 0;
      [newer.disabled, older.disabled] = [cursors.length === 1, !next];
      pager.hidden = newer.disabled && older.disabled;
    }
  }

  // Only the first page follows what is new.
  poll(async () => (cursors.length === 1 && !list.isInUse() ? load() : undefined), 3000, signal);
}
