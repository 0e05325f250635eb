/** @import { Today } from "../live/today.js" */
/** @import { Camera } from "../types.js" */
import { cameraLink } from "../api.js";
import { healthBadge, summary } from "../live/health.js";
import { followToday } from "../live/today.js";
import { LiveView } from "../live/view.js";
import { el, keyedList, setContent, setText } from "../shell/dom.js";
import { count, dotted } from "../shell/format.js";
import { onRefresh, worker } from "../shell/worker.js";
import { recentVisits } from "../visits/recent-visits.js";

// Up to this many cameras get large tiles and no search field.
const FEW = 6;

/** @param {HTMLElement} page @param {AbortSignal} signal */
export function showGrid(page, signal) {
  const totals = el("span", "quiet");
  const search = el("input", {
    type: "search",
    className: "end",
    placeholder: "Name, node or state",
    ariaLabel: "Find cameras",
    hidden: true,
  });
  const grid = el("div", "grid");
  const empty = el("p", { className: "empty", hidden: true });
  /** @type {Today | null} */
  let today = null;
  const showTiles = keyedList(
    grid,
    (/** @type {Camera} */ camera) => camera.name,
    (camera) => tile(camera, () => today),
  );
  page.replaceChildren(el("div", "heading", el("h1", {}, "Cameras"), totals, search), grid, empty, recentVisits(null, signal));

  function refresh() {
    const { cameras } = worker;
    const wanted = search.value.trim().toLowerCase();
    const shown = cameras.filter(({ name, node, state }) =>
      [name, node, state].some((text) => text?.toLowerCase().includes(wanted)),
    );
    const up = cameras.filter((camera) => camera.state === "up").length;
    const tracks = cameras.reduce((sum, camera) => sum + camera.tracks, 0);
    setText(totals, worker.problem ? "" : dotted(`${up} of ${cameras.length} live`, count(tracks, "track")));
    setText(
      empty,
      cameras.length > 0 ? "No camera matches." : "There are no cameras yet. Add one to the config file, and it shows here.",
    );
    search.hidden = cameras.length <= FEW && !wanted;
    empty.hidden = shown.length > 0 || !worker.status;
    grid.dataset.few = String(shown.length > FEW ? 0 : shown.length === 4 ? 2 : Math.min(3, shown.length));
    showTiles(shown);
  }

  search.oninput = refresh;
  onRefresh(refresh, signal);
  followToday(
    null,
    (counts) => {
      today = counts;
      refresh();
    },
    signal,
  );
  signal.addEventListener("abort", () => showTiles([]));
}

/** @param {Camera} first @param {() => Today | null} today */
function tile(first, today) {
  const removal = new AbortController();
  const view = new LiveView(first, removal.signal);
  const [health, figures] = [el("span"), el("span", "quiet clipped")];
  const footer = el("footer", {}, el("h2", { className: "clipped", title: first.name }, first.name), health, figures);
  return {
    element: el("a", { className: "tile panel", href: cameraLink(first.name) }, view.element, footer),
    update: (/** @type {Camera} */ camera) => {
      view.today = today();
      view.update(camera);
      setContent(health, healthBadge(camera));
      setText(figures, summary(camera));
    },
    remove: () => removal.abort(),
  };
}
