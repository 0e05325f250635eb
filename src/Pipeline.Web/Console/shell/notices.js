// What is wrong with the worker as a whole, above every page for as long as it lasts.

/** @import { Delivery } from "../types.js" */
import { isFeedBlocked } from "../live/feed.js";
import { byId, el, setContent } from "./dom.js";
import { count, sentence } from "./format.js";
import { onRefresh, worker } from "./worker.js";

// A sink that works is always a few events behind.
const NOTABLE_BACKLOG = 100;
const MOST_WARNINGS = 3;
const FEW_CAMERAS = 3;

let toastTimer = 0;

/**
 * A message that goes by itself.
 * @param {string} message
 */
export function toast(message) {
  const element = byId("toast");
  element.textContent = message;
  element.hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (element.hidden = true), 2500 + 40 * message.length);
}

/** @param {HTMLElement} parent */
export function showNotices(parent) {
  onRefresh(() => setContent(parent, ...notices()));
}

function notices() {
  const { status, problem } = worker;
  if (problem || !status) {
    return [notice("Not connected.", `${problem} The console keeps trying.`, true)];
  }

  const { store, clips, host, configProblem, configWarnings, clusterProblem } = status;
  const withoutClips = clips.cameras.filter((camera) => camera.problem).slice(0, FEW_CAMERAS);
  return [
    configProblem && notice("The config was refused, and the settings before it stay in use.", configProblem),
    ...configWarnings.slice(0, MOST_WARNINGS).map((warning) => notice("Check the config.", warning)),
    configWarnings.length > MOST_WARNINGS && notice("There are more warnings.", "“cfltrack check” and the log list them."),
    clusterProblem && notice("This node cannot be given cameras.", sentence(clusterProblem), true),
    store.problem &&
      notice("Events cannot be stored.", `${sentence(store.problem)} Waiting: ${count(store.waiting, "event")}.`, true),
    store.upgradeBacklog > 0 && notice("The history is being upgraded.", `${count(store.upgradeBacklog, "event")} to go.`),
    clips.problem && notice("Clips are being lost.", sentence(clips.problem)),
    ...withoutClips.map(({ camera, problem }) => notice(`${camera} gives no clips.`, sentence(problem ?? ""))),
    detectors(),
    store.postgres && backlog("PostgreSQL", store.postgres),
    ...store.sinks.map((sink) => backlog(`The sink “${sink.id}”`, sink)),
    isFeedBlocked() && notice("Live pictures cannot connect.", whyBlocked(host)),
  ];
}

/**
 * A browser does not say why a socket was refused.
 * @param {string} host as the worker sees it
 */
function whyBlocked(host) {
  return host.toLowerCase() === location.host
    ? "access.maxViewers may be reached, or a proxy does not pass WebSockets on."
    : `A proxy changes the Host header from “${location.host}” to “${host}”, so the worker takes this page for another site. ` +
        "It must pass the header on with its port: in nginx, proxy_set_header Host $http_host.";
}

// Cameras that share a model fail together, so one notice names them all.
function detectors() {
  const affected = worker.cameras.filter((camera) => camera.detectorProblem);
  const where = affected.length > FEW_CAMERAS ? count(affected.length, "camera") : affected.map(({ name }) => name).join(", ");
  return affected.length > 0 && notice(`New objects may go unseen on ${where}.`, affected[0].detectorProblem ?? "", true);
}

/** @param {string} name @param {Delivery} delivery */
function backlog(name, { problem, backlog: waiting }) {
  return (
    (problem || waiting >= NOTABLE_BACKLOG) && notice(`${name} is ${count(waiting, "event")} behind.`, sentence(problem ?? ""))
  );
}

/** @param {string} title @param {string} detail */
function notice(title, detail, isSevere = false) {
  return el("p", isSevere ? "notice severe" : "notice", el("strong", {}, title), " ", el("span", {}, detail));
}
