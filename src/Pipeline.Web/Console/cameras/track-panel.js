// The tracks on the picture, and the workings of the tracker on the chosen one.

/** @import { Frame, Inspection, Track } from "../types.js" */
/** @import { LiveView } from "../live/view.js" */
import { ApiError, cameraPath, messageOf, request } from "../api.js";
import { absence, confirmedTracks, trackColor, trackName } from "../live/overlay.js";
import { button, el, keyedList, panel, setText } from "../shell/dom.js";
import { dotted, percent } from "../shell/format.js";
import { toast } from "../shell/notices.js";
import { poll } from "../shell/polling.js";
import { isOperator, worker } from "../shell/worker.js";

// A track that has just been started takes a frame or two to show.
const CHOICE_GRACE_MS = 3000;

/** @param {string} camera @param {LiveView} view @param {AbortSignal} signal */
export function trackPanel(camera, view, signal) {
  const list = el("ul", "tracks");
  const maps = { patch: el("canvas"), filter: el("canvas"), response: el("canvas") };
  const caption = el("p", "quiet");
  const figures = Object.entries(maps).map(([name, canvas]) => el("figure", {}, canvas, el("figcaption", "quiet", name)));
  const showRows = keyedList(list, (/** @type {Track} */ track) => track.id, row);
  let [wanted, wantedAt] = [NaN, -Infinity];
  /** @type {Frame | null} */
  let frame = null;

  /** @param {number} id */
  function choose(id) {
    [wanted, wantedAt] = [id, performance.now()];
    showTracks();
  }

  function showTracks() {
    const tracks = confirmedTracks(view.frame ?? frame);

    // The user's choice holds until that track ends. Until there is one, the oldest track in sight is shown.
    const isKept = tracks.some((track) => track.id === wanted) || performance.now() - wantedAt < CHOICE_GRACE_MS;
    view.chosenTrack = isKept ? wanted : (tracks.find((track) => track.state === "active")?.id ?? null);
    showRows(tracks);
  }

  /** @param {Track} first */
  function row({ id, class: kind }) {
    const swatch = el("span", "swatch");
    const status = el("span", "quiet clipped");
    const pick = el(
      "button",
      { className: "pick", onclick: () => choose(id) },
      swatch,
      el("span", "clipped", `${trackName(id)} ${kind}`),
      status,
    );
    const stop = button("Stop", () =>
      request(`${cameraPath(camera)}/tracks/${id}`, { method: "DELETE" }).catch((error) => toast(messageOf(error))),
    );
    swatch.style.background = trackColor(id);
    stop.ariaLabel = `Stop track ${id}`;
    return {
      element: el("li", {}, pick, stop),
      update: (/** @type {Track} */ track) => {
        pick.ariaPressed = String(id === view.chosenTrack);
        stop.hidden = !isOperator();
        const score = typeof track.score === "number" && `score ${percent(track.score)}`;
        setText(status, dotted(score, absence(track) ?? `confidence ${percent(track.confidence)}`));
      },
    };
  }

  async function inspect() {
    const id = frame ? view.chosenTrack : null;
    /** @type {Inspection | null} */
    const inspection =
      id === null ? null : await request(`${cameraPath(camera)}/tracks/${id}/inspection`, { signal }).catch(nothingToShow);
    await Promise.all([
      paint(maps.patch, inspection?.patch),
      paint(maps.filter, inspection?.filter),
      paint(maps.response, inspection?.response),
    ]);
    const without =
      id !== null ? `The tracker shows nothing for #${id}.` : frame ? "Nothing is being followed." : "No live picture.";
    setText(caption, inspection ? `What the tracker sees of #${id}.` : without);
  }

  poll(
    async () => {
      // The picture is not fetched while the page is scrolled past it.
      const isUp = worker.cameras.some(({ name, state }) => name === camera && state === "up");
      frame = view.frame ?? (isUp ? await request(`${cameraPath(camera)}/tracks`, { signal }).catch(nothingToShow) : null);
      showTracks();
      view.fitToPicture();
      await inspect();
    },
    250,
    signal,
  );
  return { list: panel("Tracks", list), workings: panel("Filter", el("div", "maps", ...figures), caption), choose };
}

/** @param {unknown} error */
function nothingToShow(error) {
  if (error instanceof ApiError) {
    return null;
  }
  throw error;
}

/** @param {HTMLCanvasElement} canvas @param {string | undefined} png in base64 */
async function paint(canvas, png) {
  const picture = png ? await createImageBitmap(new Blob([Uint8Array.from(atob(png), (letter) => letter.charCodeAt(0))])) : null;
  Object.assign(canvas, { width: picture?.width ?? 1, height: picture?.height ?? 1 });
  if (picture) {
    canvas.getContext("2d")?.drawImage(picture, 0, 0);
    picture.close();
  }
}
