// Visits or events as cards: the latest in one row, or all of them a page at a time.

import { messageOf, request } from "../api.js";
import { button, el, keyedList, setText } from "../shell/dom.js";
import { poll } from "../shell/polling.js";
import { filterForm } from "./filters.js";

const RECENT = 12;
const PAGE_SIZE = 30;
const POINTER_REST_MS = 4000;

/**
 * @template Item
 * @typedef {object} CardKind
 * @property {"visits" | "events"} name of its route, its list in a reply and its class
 * @property {string} noun
 * @property {(item: Item, query: () => URLSearchParams) => { element: Element, update?: (item: Item) => void }} card
 */

/**
 * @template {{ id: string }} Item
 * @param {CardKind<Item>} kind
 * @param {() => URLSearchParams} query
 */
function cardList(kind, query) {
  let pointedAt = -Infinity;
  const element = el("ul", { className: `cards ${kind.name}`, onpointermove: () => (pointedAt = performance.now()) });
  return {
    element,
    show: keyedList(
      element,
      (/** @type {Item} */ item) => item.id,
      (item) => kind.card(item, query),
    ),

    /** Cards must not move from under a pointer that is about to click. */
    isInUse: () => performance.now() - pointedAt < POINTER_REST_MS,
  };
}

/**
 * @template {{ id: string }} Item
 * @param {CardKind<Item>} kind
 * @param {string} title
 * @param {URLSearchParams} query
 * @param {AbortSignal} signal
 */
export function recentCards(kind, title, query, signal) {
  const list = cardList(kind, () => query);
  const all = el("a", { className: "end", href: `#/${kind.name}?${query}` }, "Show all");
  const section = el(
    "section",
    { className: "stack", hidden: true },
    el("div", "heading", el("h2", {}, title), all),
    list.element,
  );
  list.element.classList.add("recent");
  poll(
    async () => {
      if (!list.isInUse()) {
        /** @type {Item[]} */
        const items = (await request(`${kind.name}?limit=${RECENT}&${query}`, { signal }))[kind.name];
        list.show(items);
        section.hidden = items.length === 0;
      }
    },
    2000,
    signal,
  );
  return section;
}

/**
 * @template {{ id: string, class?: string | null }} Item
 * @param {CardKind<Item>} kind
 * @param {import("./fields.js").Field[]} fields
 * @param {URLSearchParams} initial
 * @param {(query: URLSearchParams) => void} searched hears of the filters in use
 * @param {AbortSignal} signal
 */
export function pagedCards(kind, fields, initial, searched, signal) {
  /** The cursor of each page up to the one that is shown. The Back button returns to it. @type {string[]} */
  let cursors = history.state?.cursors ?? [""];
  /** @type {string | null} */
  let next = null;
  let loads = 0;

  const filters = filterForm(`#/${kind.name}`, fields, initial, () => turnTo([""]));
  const list = cardList(kind, filters.query);
  const empty = el("p", { className: "empty", hidden: true });
  const number = el("span", "quiet");
  const newer = button("Newer", () => turnTo(cursors.slice(0, Math.max(1, cursors.length - 1))));
  const older = button("Older", () => next && turnTo([...cursors, next]));
  const pager = el("div", { className: "row pager", hidden: true }, newer, number, older);

  /** @param {string[]} wanted */
  async function turnTo(wanted) {
    cursors = wanted;
    next = null;
    history.replaceState({ cursors }, "");
    await load();
    if (!signal.aborted) {
      scrollTo(0, 0);
    }
  }

  async function load() {
    const turn = ++loads;
    const query = filters.query();
    searched(query);
    const found = await request(
      `${kind.name}?${query}&limit=${PAGE_SIZE}&cursor=${encodeURIComponent(cursors[cursors.length - 1])}`,
    ).catch((error) => ({ [kind.name]: [], next: null, problem: messageOf(error) }));

    // A later choice may have been answered first.
    if (turn === loads) {
      /** @type {Item[]} */
      const items = found[kind.name];
      next = found.next;
      list.show(items);
      filters.suggestClasses(items.map((item) => item.class));
      setText(empty, found.problem ?? (query.size > 0 ? `No ${kind.noun} matches.` : `There are no ${kind.name} yet.`));
      setText(number, `Page ${cursors.length}`);
      empty.hidden = items.length > 0;
      newer.disabled = cursors.length === 1;
      older.disabled = !next;
      pager.hidden = newer.disabled && older.disabled;
    }
  }

  // Only the first page follows what is new.
  poll(async () => (loads === 0 || (cursors.length === 1 && !list.isInUse()) ? load() : undefined), 3000, signal);
  return [filters.element, list.element, empty, pager];
}
