// A form of filters. It is kept in the address, so that a choice can be bookmarked or sent on.

/** @import { Field } from "./fields.js" */
import { button, el, offer, setText } from "../shell/dom.js";

/**
 * @param {string} route the address before the query
 * @param {Field[]} fields
 * @param {URLSearchParams} initial
 * @param {() => void} changed
 */
export function filterForm(route, fields, initial, changed) {
  const classes = el("datalist", { id: "classes" });
  const labels = fields.map(({ label, input }) => el("label", input.type === "datetime-local" ? "time" : "", label, input));
  const rare = labels.filter((_, i) => fields[i].isRare);
  const more = button("", () => showRare(more.ariaExpanded !== "true"));
  const clear = button("Clear", () => set(Object.fromEntries(fields.map(({ input }) => [input.name, ""]))));
  const buttons = el("div", "row", rare.length > 0 && more, clear);
  const element = el("div", { className: "panel filters", role: "search", onchange: apply }, ...labels, buttons, classes);
  fields.find(({ input }) => input.name === "class")?.input.setAttribute("list", classes.id);
  fields.forEach(({ input }) => fill(input, initial.get(input.name) ?? ""));
  showRare(fields.some(({ isRare, input }) => isRare && input.value));

  /** @param {boolean} isShown */
  function showRare(isShown) {
    rare.forEach((label) => (label.hidden = !isShown));
    setText(more, isShown ? "Fewer" : "More");
    more.ariaExpanded = String(isShown);
  }

  function query() {
    const used = fields.filter(({ input }) => input.value.trim());
    return new URLSearchParams(used.map(({ input }) => [input.name, valueOf(input)]));
  }

  function apply() {
    history.replaceState(null, "", `${route}?${query()}`);
    changed();
  }

  /** @param {Record<string, string>} values */
  function set(values) {
    fields.filter(({ input }) => input.name in values).forEach(({ input }) => fill(input, values[input.name]));
    apply();
  }

  return { element, query, set, suggestClasses: (/** @type {(string | null | undefined)[]} */ seen) => offer(classes, seen) };
}

/** @param {Field["input"]} input @param {string} value */
function fill(input, value) {
  // A camera or a zone that has left the config still has its history.
  if (input instanceof HTMLSelectElement) {
    offer(input, [value]);
  }
  input.value = input.type === "datetime-local" ? localTime(value) : value;
}

/** @param {Field["input"]} input */
function valueOf({ name, type, value }) {
  const text = name === "trackId" ? value.replace("#", "") : value;
  return type === "datetime-local" ? (new Date(text).toJSON() ?? text) : type === "text" ? text.trim() : text;
}

/**
 * A time as a datetime-local field holds it, or nothing if it is none.
 * @param {string} iso
 */
function localTime(iso) {
  const time = new Date(iso);
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toJSON()?.slice(0, 16) ?? "";
}
