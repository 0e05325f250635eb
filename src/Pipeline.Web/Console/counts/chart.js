// One line's, zone's or camera's counts as bars. Each hour or day links to its visits.

/** @import { Bucket, Counts, CountSeries } from "../types.js" */
import { queryOf } from "../api.js";
import { el, panel } from "../shell/dom.js";
import { dotted, sentence } from "../shell/format.js";
import { wallClock } from "./calendar.js";

const MOST_TICKS = 6;

/** @type {Record<string, string>} */
const COUNTED = { zone_entered: "entered", track_started: "visits", alert: "alerts" };

/**
 * @param {Counts} counts
 * @param {CountSeries[]} series all of one camera and one line or zone
 * @param {string | null} objectClass the class that was searched for
 */
export function countChart({ buckets, interval }, series, objectClass) {
  const { camera, line, zone } = series[0];
  const byKind = groupBy(series, ({ direction, type }) => direction ?? COUNTED[type] ?? type);
  const kinds = [...byKind]
    .sort(([a], [b]) => b.localeCompare(a))
    .map(([name, parts]) => ({ name, counts: buckets.map((_, i) => sum(parts.map((part) => part.counts[i]))) }));
  const top = roundUp(Math.max(...kinds.map((kind) => Math.max(...kind.counts))));
  const isHourly = interval === "hour";
  const isOneDay = buckets[0].start.slice(0, 10) === buckets[buckets.length - 1].start.slice(0, 10);
  const stride = tickStride(buckets.length, isHourly);

  /** @param {Bucket} bucket @param {number} i */
  function column({ start, end }, i) {
    const title = `${fullLabel(start, isHourly)}: ${kinds.map(({ name, counts }) => `${counts[i]} ${name}`).join(", ")}`;
    const href = `#/visits?${queryOf({ camera, line, zone, class: objectClass, from: start, to: end })}`;
    const bars = kinds.map(({ name, counts }) => {
      const bar = el("span", name === "backward" ? "amount backward" : "amount");
      bar.style.height = `${(100 * counts[i]) / top}%`;
      return bar;
    });
    const isDay = !isHourly || (!isOneDay && stride >= 24);
    const tick = i % stride === 0 && wallClock(start, isDay ? { month: "short", day: "numeric" } : { timeStyle: "short" });
    return el("a", { title, ariaLabel: title, href, tabIndex: -1 }, ...bars, tick && el("small", "tick quiet", tick));
  }

  const legend = kinds.map(({ name, counts }) =>
    el("span", name === "backward" ? "total backward" : "total", el("strong", {}, sum(counts).toLocaleString()), ` ${name}`),
  );
  const classes = [...groupBy(series, (part) => part.class || "object")].map(
    ([name, parts]) => `${sum(parts.map(({ total }) => total)).toLocaleString()} ${name}`,
  );
  const scale = el("div", "scale quiet", ...[top, top / 2, 0].map((value) => el("span", {}, value.toLocaleString())));
  return panel(
    dotted(camera, line ? `line ${line}` : zone && `zone ${zone}`),
    el("div", "heading", ...legend, el("span", "quiet end", dotted(...classes))),
    el("div", "chart", scale, el("div", "bars", ...buckets.map(column))),
    el("details", {}, el("summary", "quiet", "Numbers"), table(buckets, kinds, isHourly)),
  );
}

/**
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => string} keyOf
 */
export function groupBy(items, keyOf) {
  /** @type {Map<string, Item[]>} */
  const groups = new Map();
  items.forEach((item) => groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]));
  return groups;
}

/** @param {Bucket[]} buckets @param {{ name: string, counts: number[] }[]} kinds @param {boolean} isHourly */
function table(buckets, kinds, isHourly) {
  const head = el("tr", {}, el("th"), ...kinds.map(({ name }) => el("th", {}, sentence(name))));
  const rows = buckets.map(({ start }, i) =>
    el(
      "tr",
      {},
      el("th", {}, fullLabel(start, isHourly)),
      ...kinds.map(({ counts }) => el("td", {}, counts[i].toLocaleString())),
    ),
  );
  return el("table", {}, el("thead", {}, head), el("tbody", {}, ...rows));
}

/** @param {string} start @param {boolean} isHourly */
const fullLabel = (start, isHourly) => wallClock(start, { dateStyle: "medium", timeStyle: isHourly ? "short" : undefined });

/** @param {number[]} numbers */
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/**
 * A round number whose half is whole.
 * @param {number} most
 */
function roundUp(most) {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, most)));
  return power * ([2, 4, 6, 8].find((step) => step * power >= most) ?? 10);
}

/** @param {number} length @param {boolean} isHourly */
function tickStride(length, isHourly) {
  const least = length / MOST_TICKS;
  return isHourly ? ([1, 2, 3, 6, 12].find((hours) => hours >= least) ?? 24 * Math.ceil(least / 24)) : Math.ceil(least);
}
