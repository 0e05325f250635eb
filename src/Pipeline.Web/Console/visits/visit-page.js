// The page of one visit, and that of one event, which a notification links to.

/** @import { CameraEvent, VisitDetail } from "../types.js" */
import { ApiError, cameraLink, queryOf, request } from "../api.js";
import { eventFacts, snapshot } from "../events/event-list.js";
import { describe } from "../events/wording.js";
import { badge, button, el, facts, keyedList, panel, setContent, setText } from "../shell/dom.js";
import { dateAndTime, duration, percent, timeOfDay } from "../shell/format.js";
import { poll } from "../shell/polling.js";
import { clipPlayer } from "./player.js";
import { crossings, visitLink, visitPicture, visitTitle } from "./visit-card.js";

const MOST_EVENTS = 100;

/** @param {HTMLElement} page @param {string} id @param {URLSearchParams} query @param {AbortSignal} signal */
export function showVisit(page, id, query, signal) {
  /** @type {VisitDetail | null} */
  let visit = null;

  /** @param {string | null | undefined} other */
  const open = (other) => other && location.replace(visitLink(other, query));
  const newer = button("Newer", () => open(visit?.newer));
  const older = button("Older", () => open(visit?.older));
  const back = el("a", { className: "button", href: `#/visits?${query}` }, "All visits");
  const view = detailPage(page, id, [newer, older, back], signal);
  const summary = el("div", "stack");
  const rows = el("ul", "timeline");
  const showEvents = keyedList(
    rows,
    ({ id: key }) => key,
    (/** @type {CameraEvent} */ event) => timelineRow(event, view.player),
  );
  const raw = el("a", "end", "Raw events");
  view.side.append(el("section", "panel", summary), panel(el("span", "heading", "What happened", raw), rows));
  newer.disabled = older.disabled = true;
  addEventListener("keydown", turn, { signal });

  /** @param {KeyboardEvent} press */
  function turn({ key, target, altKey, metaKey }) {
    if (!altKey && !metaKey && !(target instanceof HTMLVideoElement)) {
      open(key === "ArrowLeft" ? visit?.newer : key === "ArrowRight" ? visit?.older : null);
    }
  }

  view.follow(async () => {
    /** @type {VisitDetail} */
    const found = await request(`visits/${encodeURIComponent(id)}?${query}`, { signal });
    const ofTrack = queryOf({ camera: found.camera, trackId: found.trackId });
    /** @type {CameraEvent[]} */
    const events = (await request(`events?${ofTrack}&limit=${MOST_EVENTS}`, { signal })).events;
    const pictured = events.filter((event) => event.hasSnapshot);
    visit = found;
    newer.disabled = !found.newer;
    older.disabled = !found.older;
    raw.href = `#/events?${ofTrack}`;
    setText(view.title, `${visitTitle(found)} on ${found.camera}`);
    setContent(summary, visitPicture(found), visitFacts(found));
    showEvents(events.toReversed());

    // A visit from before paths were kept has no best frame, and its last snapshot shows empty ground.
    view.player.show(found, found.width ? pictured[0] : pictured.at(-1));
    return found.start;
  });
}

/** @param {HTMLElement} page @param {string} id @param {AbortSignal} signal */
export function showEvent(page, id, signal) {
  const whole = el("a", { className: "button", hidden: true }, "Whole visit");
  const view = detailPage(page, id, [whole], signal);
  const summary = el("section", "panel stack");
  view.side.append(summary);
  view.follow(async () => {
    /** @type {CameraEvent} */
    const event = await request(`events/${encodeURIComponent(id)}`, { signal });
    setText(view.title, describe(event).title);
    setContent(summary, snapshot(event), eventFacts(event));
    const visit = await visitOf(event, signal).catch(() => null);
    whole.hidden = !visit;
    whole.href = `#/visits/${visit?.id}`;
    view.player.show(visit, undefined);
    return event.time;
  });
}

/**
 * @param {HTMLElement} page
 * @param {string} id of the event whose clip it plays
 * @param {Element[]} actions
 * @param {AbortSignal} signal
 */
function detailPage(page, id, actions, signal) {
  const title = el("h1");
  const side = el("div", "stack");
  const player = clipPlayer(encodeURIComponent(id), signal);
  const body = el("div", { className: "detail", hidden: true }, player.element, side);
  const problem = el("p", { className: "empty", hidden: true });
  page.replaceChildren(el("div", "heading", title, el("span", "end row", ...actions)), problem, body);

  /**
   * A visit may still go on, and a link can arrive before its event has reached the shared database.
   * @param {() => Promise<string>} load shows the details, and gives the time of the event
   */
  function follow(load) {
    const step = async () => {
      const time = await load().catch((error) => {
        setText(problem, error instanceof ApiError ? error.message : "");
        problem.hidden = !body.hidden;
        throw error;
      });
      problem.hidden = true;
      body.hidden = false;
      await player.refresh(time);
    };
    poll(step, 2000, signal);
  }

  return { title, side, player, follow };
}

/** @param {CameraEvent} event @param {AbortSignal} signal @returns {Promise<VisitDetail | null>} */
async function visitOf({ camera, trackId }, signal) {
  const found =
    trackId === undefined ? [] : (await request(`visits?${queryOf({ camera, trackId, limit: 1 })}`, { signal })).visits;
  return found.length > 0 ? request(`visits/${found[0].id}`, { signal }) : null;
}

/** @param {VisitDetail} visit */
const visitFacts = (visit) =>
  facts([
    ["Camera", el("a", { href: cameraLink(visit.camera) }, visit.camera)],
    ["Came", dateAndTime(visit.start)],
    ["Stayed", visit.end ? duration(visit.durationSeconds) : "Still in view"],
    ["Score", typeof visit.score === "number" && percent(visit.score)],
    ["Zones", visit.zones.join(", ")],
    ["Lines", crossings(visit).join(", ")],
    ["Alerts", visit.alerts.join(", ")],
    ["Track", `#${visit.trackId}`],
  ]);

/** @param {CameraEvent} event @param {ReturnType<typeof clipPlayer>} player */
function timelineRow(event, player) {
  const { title, tone } = describe(event);

  // The clip of a long visit holds only its start, and each later event has its own.
  const onclick = () => player.seek(event.time) || location.assign(`#/events/${event.id}`);
  const row = el("button", { onclick }, badge(el("span", "clipped", title), tone), el("span", "quiet", timeOfDay(event.time)));
  return { element: el("li", {}, row) };
}
