// The fields that choose visits, events and counts, each named as its parameter in the API.

import { request } from "../api.js";
import { el, offer } from "../shell/dom.js";
import { onRefresh, worker } from "../shell/worker.js";

/**
 * @typedef {object} Field
 * @property {string} label
 * @property {HTMLInputElement | HTMLSelectElement} input
 * @property {boolean} [isRare] whether it is folded away until it is used
 */

/** @param {string} label @param {string} name @param {string[][]} options each a value and its text */
export const choice = (label, name, options) => ({
  label,
  input: el("select", { name }, ...options.map(([value, text]) => new Option(text, value))),
});

/** @param {string} label @param {string} name @param {string} type */
export const entry = (label, name, type) => ({
  label,
  input: el("input", { name, type, placeholder: "Any", autocapitalize: "none" }),
});

/** @param {AbortSignal} signal */
export function commonFields(signal) {
  const fields = {
    camera: choice("Camera", "camera", [["", "All cameras"]]),
    class: entry("Class", "class", "text"),
    zone: choice("Zone", "zone", [["", "Any"]]),
    line: choice("Line", "line", [["", "Any"]]),
    direction: choice("Direction", "direction", [
      ["", "Any"],
      ["forward", "Forward"],
      ["backward", "Backward"],
    ]),
  };
  onRefresh(() => {
    offer(fields.camera.input, names(worker.cameras));
    offer(fields.zone.input, names(worker.cameras.flatMap((camera) => camera.zones)));
    offer(fields.line.input, names(worker.cameras.flatMap((camera) => camera.lines)));
  }, signal);
  return fields;
}

/**
 * @param {AbortSignal} signal
 * @param {Field[]} more to follow the camera
 * @returns {Field[]}
 */
export function searchFields(signal, ...more) {
  const common = commonFields(signal);
  const alert = choice("Alert", "alert", [["", "Any"]]);
  request("alerts").then(
    (alerts) => offer(alert.input, names(alerts)),
    // The field then offers only what the address names.
    () => {},
  );
  const rare = [common.zone, common.line, common.direction, alert, entry("Track", "trackId", "text")];
  return [
    common.camera,
    ...more,
    common.class,
    entry("From", "from", "datetime-local"),
    entry("Until", "to", "datetime-local"),
    ...rare.map((field) => ({ ...field, isRare: true })),
  ];
}

/** @param {{ name: string }[]} named */
const names = (named) => named.map(({ name }) => name);
