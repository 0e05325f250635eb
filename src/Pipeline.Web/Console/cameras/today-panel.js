// What a camera has counted since midnight, and how many are in its zones now.

/** @import { Today } from "../live/today.js" */
/** @import { LiveView } from "../live/view.js" */
/** @import { Camera } from "../types.js" */
import { directionsOf } from "../live/overlay.js";
import { followToday } from "../live/today.js";
import { el, setContent, setText } from "../shell/dom.js";
import { onRefresh, worker } from "../shell/worker.js";

/** @param {string} name @param {LiveView} view @param {AbortSignal} signal */
export function todayPanel(name, view, signal) {
  const query = `camera=${encodeURIComponent(name)}`;
  const rows = el("div", "rows");
  const note = el("p", "quiet");
  const heading = el(
    "div",
    "heading",
    el("h2", {}, "Today"),
    el("a", { className: "end", href: `#/visits?${query}` }, "Visits"),
    el("a", { href: `#/counts?${query}` }, "Counts"),
  );

  function refresh() {
    const camera = worker.cameras.find((candidate) => candidate.name === name);
    setContent(rows, camera && el("table", {}, el("tbody", {}, ...totals(camera, view.today), ...occupancy(camera))));
  }

  onRefresh(refresh, signal);
  followToday(
    name,
    (today) => {
      view.today = today;
      setText(note, today ? `Since midnight in ${today.timeZone}.` : "The counts cannot be read just now.");
      refresh();
    },
    signal,
  );
  return el("section", "panel stack today", heading, rows, note);
}

/** @param {Camera} camera @param {Today | null} today */
function totals({ name: camera, lines, zones }, today) {
  return [
    row("Visits", today?.visits(camera)),
    ...lines.flatMap((line) =>
      directionsOf(line).map((direction) =>
        row(`Crossed ${line.name}`, today?.crossings(camera, line.name, direction), direction),
      ),
    ),
    ...zones.map(({ name }) => row(`Entered ${name}`, today?.entries(camera, name))),
  ];
}

/** @param {Camera} camera */
function occupancy({ state, zones }) {
  const isKnown = state === "up" && !worker.problem;
  return zones.map((zone) => row(`In ${zone.name}`, isKnown ? zone.occupancy : undefined, "now"));
}

/** @param {string} label @param {number | undefined} value @param {string} [aside] */
const row = (label, value, aside) =>
  el("tr", {}, el("th", {}, label, aside && el("span", "quiet", ` ${aside}`)), el("td", {}, value?.toLocaleString() ?? "–"));
