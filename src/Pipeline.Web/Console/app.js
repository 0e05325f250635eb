// Chooses the page by the address's fragment. A page runs until its signal is aborted.

import { showAlerts } from "./alerts/alerts-page.js";
import { showCamera } from "./cameras/camera-page.js";
import { showGrid } from "./cameras/grid-page.js";
import { showCounts } from "./counts/counts-page.js";
import { showEvents } from "./events/events-page.js";
import { showAccount } from "./shell/account.js";
import { byId } from "./shell/dom.js";
import { showNotices } from "./shell/notices.js";
import { sentence } from "./shell/format.js";
import { followWorker } from "./shell/worker.js";
import { showSystem } from "./system/system-page.js";
import { showEvent, showVisit } from "./visits/visit-page.js";
import { showVisits } from "./visits/visits-page.js";

/** @type {Record<string, (page: HTMLElement, item: string, query: URLSearchParams, signal: AbortSignal) => void>} */
const SECTIONS = {
  cameras: (page, name, _, signal) => (name ? showCamera(page, name, signal) : showGrid(page, signal)),
  visits: (page, id, query, signal) => (id ? showVisit(page, id, query, signal) : showVisits(page, query, signal)),
  events: (page, id, query, signal) => (id ? showEvent(page, id, signal) : showEvents(page, query, signal)),
  counts: (page, _, query, signal) => showCounts(page, query, signal),
  alerts: (page, _name, _query, signal) => showAlerts(page, signal),
  system: (page, _name, _query, signal) => showSystem(page, signal),
};

let leaving = new AbortController();

function route() {
  leaving.abort();
  leaving = new AbortController();
  const [path, query] = location.hash.split("?");
  const [, named, name] = path.split("/");
  const section = Object.hasOwn(SECTIONS, named) ? named : "cameras";
  const item = section === named ? decode(name ?? "") : "";
  for (const link of document.querySelectorAll(".bar nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#/${section}` ? "page" : null;
  }

  document.title = `${section === "cameras" && item ? item : sentence(section)} · cfltrack`;
  scrollTo(0, 0);
  SECTIONS[section](byId("page"), item, new URLSearchParams(query), leaving.signal);
}

/** @param {string} text */
function decode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

addEventListener("hashchange", route);
showAccount(byId("account"));
showNotices(byId("notices"));
route();
followWorker();
