// The form that chooses events. It is kept in the address, so that a choice can be bookmarked or sent on.

import { button, el } from "../shell/dom.js";
import { onRefresh, worker } from "../shell/worker.js";
import { EVENT_TYPES } from "./wording.js";

/** @param {URLSearchParams} initial @param {() => void} changed @param {AbortSignal} signal */
export function eventFilters(initial, changed, signal) {
  const types = Object.entries(EVENT_TYPES).map(([type, { label }]) => new Option(label, type));
  const classes = el("datalist", { id: "classes" });
  const fields = {
    camera: el("select", { name: "camera" }, new Option("All cameras", "")),
    type: el("select", { name: "type" }, new Option("All types", ""), ...types),
    class: el("input", { name: "class", placeholder: "Any", autocapitalize: "none" }),
    from: el("input", { name: "from", type: "datetime-local" }),
    to: el("input", { name: "to", type: "datetime-local" }),
  };
  fields.class.setAttribute("list", classes.id);

  // A camera that has left the config still has its events.
  offer(fields.camera, [initial.get("camera")]);
  onRefresh(
    () =>
      offer(
        fields.camera,
        worker.cameras.map((camera) => camera.name),
      ),
    signal,
  );
  for (const [name, field] of Object.entries(fields)) {
    const value = initial.get(name) ?? "";
    field.value = field.type === "datetime-local" ? localTime(value) : value;
  }

  function query() {
    const set = Object.entries(fields).filter(([, field]) => field.value.trim());
    return new URLSearchParams(set.map(([name, field]) => [name, valueOf(field)]));
  }

  function apply() {
    history.replaceState(null, "", `#/events?${query()}`);
    changed();
  }

  const clear = button("Clear", () => {
    Object.values(fields).forEach((field) => (field.value = ""));
    apply();
  });
  const element = el(
    "div",
    { className: "panel filters", role: "search", onchange: apply },
    el("label", {}, "Camera", fields.camera),
    el("label", {}, "Type", fields.type),
    el("label", {}, "Class", fields.class),
    el("label", "time", "From", fields.from),
    el("label", "time", "Until", fields.to),
    clear,
    classes,
  );
  return { element, query, suggestClasses: (/** @type {(string | undefined)[]} */ seen) => offer(classes, seen) };
}

/**
 * Adds the options that a list lacks.
 * @param {HTMLSelectElement | HTMLDataListElement} list
 * @param {(string | null | undefined)[]} values
 */
function offer(list, values) {
  const known = new Set([...list.options].map((option) => option.value));
  for (const value of new Set(values)) {
    if (value && !known.has(value)) {
      list.append(new Option(value, value));
    }
  }
}

/** @param {HTMLInputElement | HTMLSelectElement} field */
function valueOf({ type, value }) {
  return type === "datetime-local" ? (new Date(value).toJSON() ?? value) : type === "text" ? value.trim() : value;
}

/**
 * A time as a datetime-local field holds it, or nothing if it is none.
 * @param {string} iso
 */
function localTime(iso) {
  const time = new Date(iso);
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toJSON()?.slice(0, 16) ?? "";
}
