/** @import { Delivery, Plugin, Status } from "../types.js" */
import { apiUrl, request } from "../api.js";
import { badge, el, facts, panel, setContent } from "../shell/dom.js";
import { sentence } from "../shell/format.js";
import { poll } from "../shell/polling.js";
import { onRefresh, worker } from "../shell/worker.js";

/** @param {HTMLElement} page @param {AbortSignal} signal */
export function showSystem(page, signal) {
  const [status, plugins] = [el("div", "columns"), el("div", "columns")];
  const links = el("span", "end row", link(apiUrl("openapi.json"), "API"), link("metrics", "Metrics"));
  page.replaceChildren(el("div", "heading", el("h1", {}, "System"), links), status, plugins);
  onRefresh(() => setContent(status, ...(worker.status && !worker.problem ? statusPanels(worker.status) : [])), signal);

  // Compared as JSON, because the elements differ once a plugin has been unfolded.
  let shown = "";
  poll(
    async () => {
      /** @type {Plugin[]} */
      const all = await request("plugins", { signal });
      if (shown !== JSON.stringify(all)) {
        shown = JSON.stringify(all);
        const kinds = new Set(["tracker", ...all.map((plugin) => plugin.kind)]);
        plugins.replaceChildren(...[...kinds].map((kind) => kindPanel(kind, all)));
      }
    },
    5000,
    signal,
  );
}

/** @param {string} href @param {string} label */
const link = (href, label) => el("a", { className: "button", href, target: "_blank" }, label);

/** @param {Status} status */
function statusPanels({ version, viewers, configProblem, store, clips, timeZone }) {
  const nodes = new Set(worker.cameras.map((camera) => camera.node).filter(Boolean));
  const deliveries = [...(store.postgres ? [{ ...store.postgres, id: "PostgreSQL" }] : []), ...store.sinks];
  return [
    panel(
      "Worker",
      facts([
        ["Config", configProblem ? badge("Refused", "warn") : badge("In use", "good")],
        ["Version", version],
        ["Time zone", timeZone],
        ["Cameras", worker.cameras.length.toLocaleString()],
        ["Nodes with cameras", nodes.size > 0 && String(nodes.size)],
        ["Open streams", String(viewers)],
      ]),
    ),
    panel(
      "Event store",
      facts([
        ["State", store.problem ? badge("Cannot write", "bad") : badge("Writing", "good")],
        ["Size", `${(store.bytes / 2 ** 20).toFixed(1)} MB`],
        ["Clips", clips.bytes > 0 && `${(clips.bytes / 2 ** 20).toFixed(1)} MB`],
        ["Stored since the start", store.stored.toLocaleString()],
        ["Waiting", store.waiting.toLocaleString()],
        ["Dropped", store.dropped.toLocaleString()],
      ]),
    ),
    panel(
      "Sinks",
      deliveries.length > 0
        ? sinkTable(deliveries)
        : el("p", "quiet", "None. Add an MQTT broker or a webhook under “sinks:” in the config."),
    ),
  ];
}

/** @param {Delivery[]} deliveries */
function sinkTable(deliveries) {
  const head = el("tr", {}, ...["", "Backlog", "Delivered", "Skipped"].map((title) => el("th", {}, title)));
  const rows = deliveries.map(({ id, problem, backlog, delivered, rejected, lost }) =>
    el(
      "tr",
      {},
      el("th", {}, id, " ", problem ? badge("Failing", "bad") : badge("Working", "good")),
      ...[backlog, delivered, rejected + lost].map((events) => el("td", {}, events.toLocaleString())),
    ),
  );
  return el("table", {}, el("thead", {}, head), el("tbody", {}, ...rows));
}

/** @param {string} kind @param {Plugin[]} all */
function kindPanel(kind, all) {
  const entries = all
    .filter((plugin) => plugin.kind === kind)
    .map(({ name, description, options }) => {
      const keys = options.flatMap((option) => [
        el("dt", {}, el("code", {}, `${option.key}: ${option.default || (option.required ? "(required)" : "(optional)")}`)),
        el("dd", "quiet", option.description),
      ]);
      const list = el("dl", {}, ...(keys.length > 0 ? keys : [el("dd", "quiet", "It has no options.")]));
      return el("details", {}, el("summary", {}, name, el("span", "quiet", description)), list);
    });
  return panel(`${sentence(kind)} plugins`, el("div", {}, ...entries));
}
