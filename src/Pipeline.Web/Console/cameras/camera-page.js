/** @import { Camera } from "../types.js" */
import { apiUrl, cameraPath } from "../api.js";
import { healthBadge, summary } from "../live/health.js";
import { LiveView } from "../live/view.js";
import { el, setContent, setText } from "../shell/dom.js";
import { onRefresh, worker } from "../shell/worker.js";
import { recentVisits } from "../visits/recent-visits.js";
import { figurePanels } from "./figures.js";
import { todayPanel } from "./today-panel.js";
import { toolbar } from "./tools.js";
import { trackPanel } from "./track-panel.js";

/** @param {HTMLElement} page @param {string} name @param {AbortSignal} signal */
export function showCamera(page, name, signal) {
  const health = el("span");
  const figures = el("span", "quiet figures");
  const snapshot = el(
    "a",
    { className: "button end", href: apiUrl(`${cameraPath(name)}/snapshot?size=3840`), target: "_blank" },
    "Snapshot",
  );
  const missing = el(
    "p",
    { className: "empty", hidden: true },
    "There is no camera of this name. ",
    el("a", { href: "#/cameras" }, "Show all cameras"),
  );
  const body = el("div", "stack");
  page.replaceChildren(el("div", "heading camera-heading", el("h1", {}, name), health, figures, snapshot), missing, body);

  /** @type {{ view: LiveView, removal: AbortController } | null} */
  let shown = null;
  signal.addEventListener("abort", () => shown?.removal.abort());
  onRefresh(() => {
    const camera = worker.cameras.find((candidate) => candidate.name === name);
    missing.hidden = camera !== undefined || !worker.status;
    snapshot.hidden = camera?.state !== "up";
    setContent(health, camera && healthBadge(camera));
    setText(figures, camera ? summary(camera) : "");
    if (camera) {
      shown ??= fill(body, camera);
      shown.view.update(camera);
    } else {
      shown?.removal.abort();
      shown = null;
      body.replaceChildren();
    }
  }, signal);
}

/** @param {HTMLElement} body @param {Camera} camera */
function fill(body, camera) {
  const removal = new AbortController();
  const { signal } = removal;
  const view = new LiveView(camera, signal);
  const tracks = trackPanel(camera.name, view, signal);
  const tools = toolbar(camera, view, tracks.choose, signal);
  const stage = el("section", "panel stage", view.element, tools.bar);
  const side = el("div", "stack side", tools.form, todayPanel(camera.name, view, signal), tracks.list);
  const details = el("div", "columns details", tracks.workings, ...figurePanels(camera.name, signal));
  body.replaceChildren(
    el("div", "camera", stage, side, el("div", "wide", recentVisits(camera.name, signal))),
    el("section", "stack", el("h2", {}, "How tracking is doing"), details),
  );
  return { view, removal };
}
