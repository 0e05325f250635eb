/** @import { Counts } from "../types.js" */
import { apiUrl, messageOf, queryOf, request } from "../api.js";
import { choice, commonFields, entry } from "../history/fields.js";
import { filterForm } from "../history/filters.js";
import { button, el, offer, setText } from "../shell/dom.js";
import { browserTimeZone } from "../shell/format.js";
import { poll } from "../shell/polling.js";
import { onRefresh, worker } from "../shell/worker.js";
import { addDays, dayOf } from "./calendar.js";
import { countChart, groupBy } from "./chart.js";
import { heatMapPanel } from "./heat-map.js";

const MOST_CHARTS = 24;

// First and last count days from today.
const PERIODS = [
  { label: "Today", first: 0, last: 0, interval: "" },
  { label: "Yesterday", first: -1, last: -1, interval: "" },
  { label: "7 days", first: -6, last: 0, interval: "day" },
  { label: "30 days", first: -29, last: 0, interval: "day" },
];

/** @param {HTMLElement} page @param {URLSearchParams} initial @param {AbortSignal} signal */
export function showCounts(page, initial, signal) {
  let loads = 0;
  let shown = "";
  /** @type {ReturnType<typeof heatMapPanel> | null} */
  let heatMap = null;

  const filters = filterForm("#/counts", countFields(signal), initial, load);
  const exportLink = el("a", { className: "button end", download: "" }, "Export CSV");
  const periods = PERIODS.map(({ label, first, last, interval }) =>
    button(label, () =>
      filters.set({ first: first ? addDays(today(), first) : "", last: last ? addDays(today(), last) : "", interval }),
    ),
  );
  const charts = el("div", "charts");
  const note = el("p", "quiet");
  const empty = el("p", { className: "empty", hidden: true });
  const heading = el("div", "heading", el("h1", {}, "Counts"), exportLink);
  page.replaceChildren(heading, el("div", "row", ...periods), filters.element, empty, charts, note);

  const today = () =>
    dayOf(
      worker.status?.time ?? new Date().toJSON(),
      filters.query().get("timeZone") ?? worker.status?.timeZone ?? browserTimeZone,
    );

  async function load() {
    const turn = ++loads;
    const { first, last, ...others } = Object.fromEntries(filters.query());

    // The form's last day is included, and the API's end is not.
    const from = first ?? last ?? today();
    const to = addDays(last ?? today(), 1);
    const query = queryOf({ interval: "hour", ...others, from, to });
    exportLink.href = apiUrl(`counts/export?${query}`);
    PERIODS.forEach((period, i) => {
      periods[i].ariaPressed = String(from === addDays(today(), period.first) && to === addDays(today(), period.last + 1));
    });

    const camera = others.camera ?? (worker.cameras.length === 1 ? worker.cameras[0].name : null);
    const ofMap = queryOf({ camera, class: others.class, timeZone: others.timeZone, from, to });
    const [counts, map] = await Promise.all([
      request(`counts?${query}`).catch(messageOf),
      camera && request(`counts/heatmap?${ofMap}`).catch(() => null),
    ]);

    // A later choice may have been answered first.
    if (turn === loads && shown !== JSON.stringify([counts, map, camera])) {
      shown = JSON.stringify([counts, map, camera]);
      heatMap = !map ? null : heatMap?.camera === camera ? heatMap : heatMapPanel(camera);
      heatMap?.show(map);
      show(counts, others.class ?? null);
    }
  }

  /** @param {Counts | string} counts or why there are none @param {string | null} objectClass */
  function show(counts, objectClass) {
    const series = typeof counts === "string" ? [] : counts.series;
    const groups = [...groupBy(series, ({ camera, type, line, zone }) => JSON.stringify([camera, type, line, zone])).values()];
    const drawn =
      typeof counts === "string" ? [] : groups.slice(0, MOST_CHARTS).map((group) => countChart(counts, group, objectClass));

    // Open tables stay open when the numbers change.
    const wasOpen = [...charts.querySelectorAll("details")].map(({ open }) => open);
    charts.replaceChildren(...drawn, ...(heatMap ? [heatMap.element] : []));
    charts.querySelectorAll("details").forEach((details, i) => (details.open = wasOpen[i] ?? false));
    filters.suggestClasses(series.map((part) => part.class));
    empty.hidden = drawn.length > 0;
    setText(empty, typeof counts === "string" ? counts : "Nothing was counted in this period. Counts come from lines and zones.");
    const hints = [
      typeof counts !== "string" && `Hours and days are in ${counts.timeZone}.`,
      groups.length > drawn.length && `${groups.length - drawn.length} more charts are not shown.`,
      !heatMap && "Choose a camera to see its heat map.",
    ];
    setText(note, hints.filter(Boolean).join(" "));
  }

  // The worker's time zone and cameras are needed first.
  let isStarted = false;
  onRefresh(() => {
    if (worker.status && !isStarted) {
      isStarted = true;
      poll(load, 10_000, signal);
    }
  }, signal);
}

/** @param {AbortSignal} signal */
function countFields(signal) {
  const common = commonFields(signal);
  const timeZone = choice("Time zone", "timeZone", [["", "The worker's"]]);
  offer(timeZone.input, [browserTimeZone, "UTC", ...Intl.supportedValuesOf("timeZone")]);
  const type = choice("Count", "type", [
    ["", "Lines and zones"],
    ["track_started", "Visits"],
    ["alert", "Alerts"],
  ]);
  const interval = choice("Per", "interval", [
    ["", "Hour"],
    ["day", "Day"],
  ]);
  const rare = [entry("First day", "first", "date"), entry("Last day", "last", "date"), type, common.class];
  rare.push(common.line, common.direction, common.zone, timeZone);
  return [common.camera, interval, ...rare.map((field) => ({ ...field, isRare: true }))];
}
