/** @import { Alert } from "../types.js" */
import { messageOf, pathPart, queryOf, request } from "../api.js";
import { eventCards } from "../events/event-list.js";
import { recentCards } from "../history/card-list.js";
import { badge, button, el, facts, keyedList, setContent, setText } from "../shell/dom.js";
import { duration, percent } from "../shell/format.js";
import { toast } from "../shell/notices.js";
import { poll } from "../shell/polling.js";
import { isOperator, onRefresh, worker } from "../shell/worker.js";

const EXAMPLE = `alerts:
  night: { classes: [person], schedule: ["22:00-06:00"], cooldownSeconds: 60 }`;

/** @param {HTMLElement} page @param {AbortSignal} signal */
export function showAlerts(page, signal) {
  /** @type {Alert[]} */
  let alerts = [];
  let switches = 0;

  const list = el("div", "columns");
  const empty = el("div", { className: "empty stack", hidden: true }, "There are no alerts yet. Add one to the config file:");
  const show = keyedList(list, ({ name }) => name, alertPanel);
  empty.append(el("pre", "example", EXAMPLE));
  page.replaceChildren(
    el("h1", {}, "Alerts"),
    empty,
    list,
    recentCards(eventCards(signal), "Latest alerts", queryOf({ type: "alert" }), signal),
  );

  async function load() {
    const before = switches;
    const found = await request("alerts", { signal });

    // A reply from before a switch would show the old state again.
    if (before === switches) {
      alerts = found;
      empty.hidden = alerts.length > 0;
      show(alerts);
    }
  }

  /** @param {Alert} alert */
  function alertPanel(alert) {
    const state = el("span");
    const details = el("div");
    const toggle = button("", async () => {
      try {
        await request(`alerts/${pathPart(alert.name)}`, { method: "PUT", body: { armed: !alert.armed } });
        switches++;
        await load();
      } catch (error) {
        if (!signal.aborted) {
          toast(messageOf(error));
        }
      }
    });
    const heading = el("div", "heading", el("h2", {}, alert.name), state, el("span", "end", toggle));
    const fired = el("a", { href: `#/visits?${queryOf({ alert: alert.name })}` }, "Show its visits");
    return {
      element: el("section", "panel stack alert", heading, details, fired),
      update(/** @type {Alert} */ latest) {
        alert = latest;
        toggle.hidden = !isOperator();
        setText(toggle, alert.armed ? "Disarm" : "Arm");
        setContent(state, stateOf(alert));
        setContent(details, conditionsOf(alert));
      },
    };
  }

  onRefresh(() => show(alerts), signal);
  poll(load, 2000, signal);
}

/** @param {Alert} alert */
const stateOf = ({ armed, inSchedule }) =>
  !armed ? badge("Disarmed", "warn") : inSchedule ? badge("Armed", "good") : badge("Armed, outside its hours", "none");

/** @param {Alert} alert */
const conditionsOf = (alert) =>
  facts([
    ["Cameras", alert.cameras.join(", ") || "All"],
    ["Zones", alert.zones.join(", ")],
    ["Lines", alert.lines.join(", ") + (alert.direction === "both" ? "" : ` (${alert.direction})`)],
    ["Classes", alert.classes.join(", ") || "All"],
    ["Score", alert.minScore > 0 && `At least ${percent(alert.minScore)}`],
    ["After", alert.insideSeconds > 0 && duration(alert.insideSeconds)],
    ["Hours", alert.schedule.length > 0 ? `${alert.schedule.join(", ")} (${worker.status?.timeZone ?? "…"})` : "Always"],
    ["Cooldown", alert.cooldownSeconds > 0 && duration(alert.cooldownSeconds)],
  ]);
