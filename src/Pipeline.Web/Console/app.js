// Chooses the page by the address's fragment. A page runs until its signal is aborted.

import { showCamera } from "./cameras/camera-page.js";
import { showGrid } from "./cameras/grid-page.js";
import { showEvents } from "./events/events-page.js";
import { showAccount } from "./shell/account.js";
import { byId } from "./shell/dom.js";
import { showNotices } from "./shell/notices.js";
import { followWorker } from "./shell/worker.js";
import { showSystem } from "./system/system-page.js";

let leaving = new AbortController();

function route() {
  leaving.abort();
  leaving = new AbortController();
  const [path, query] = location.hash.split("?");
  const [, named, name] = path.split("/");
  const section = ["events", "system"].includes(named) ? named : "cameras";
  const camera = section === "cameras" && name ? decode(name) : null;
  for (const link of document.querySelectorAll(".bar nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#/${section}` ? "page" : null;
  }

  const page = byId("page");
  document.title = `${camera ?? section[0].toUpperCase() + section.slice(1)} · cfltrack`;
  scrollTo(0, 0);
  if (camera) {
    showCamera(page, camera, leaving.signal);
  } else if (section === "events") {
    showEvents(page, new URLSearchParams(query), leaving.signal);
  } else if (section === "system") {
    showSystem(page, leaving.signal);
  } else {
    showGrid(page, leaving.signal);
  }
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
