// An event's clip with the track drawn over it. Without a clip that this browser can play, a still picture stands in.

/** @import { CameraEvent, Clip, VisitDetail } from "../types.js" */
import { ApiError, apiUrl, request } from "../api.js";
import { el, setText } from "../shell/dom.js";
import { dotted, sentence } from "../shell/format.js";
import { worker } from "../shell/worker.js";
import { drawVisit } from "./path.js";

const LEAD_SECONDS = 1.5;

// A browser reports a failed request and a codec that it lacks alike, so only repeated failures are put down to the codec.
const MOST_ATTEMPTS = 3;

/** @param {string} eventId @param {AbortSignal} signal */
export function clipPlayer(eventId, signal) {
  /** @type {Clip | null} */
  let loaded = null;
  /** @type {VisitDetail | null} */
  let visit = null;
  let isUnplayable = false;
  let failures = 0;

  const video = el("video", { controls: true, muted: true, autoplay: true, playsInline: true, hidden: true });
  const still = el("img", { alt: "", hidden: true, onload: draw });
  const canvas = el("canvas");
  const screen = el("div", { className: "screen", hidden: true }, video, still, canvas);
  const note = el("span", "quiet");
  const showsTrack = el("input", { type: "checkbox", checked: true, onchange: draw });
  const download = el("a", { className: "button", download: "", hidden: true }, "Download");
  const controls = el("div", "heading", note, el("span", "end row", el("label", "check", showsTrack, "Track"), download));
  const resizes = new ResizeObserver(draw);
  resizes.observe(canvas);
  video.onerror = () => {
    failures++;
    loaded = null;
  };
  video.onended = () => (failures = 0);
  video.onseeked = video.onloadeddata = draw;
  video.onplay = follow;
  signal.addEventListener("abort", () => {
    resizes.disconnect();
    video.onerror = null;
    video.removeAttribute("src");
    video.load();
  });

  function follow() {
    draw();
    if (!video.paused && !signal.aborted) {
      requestAnimationFrame(follow);
    }
  }

  function draw() {
    const aspect = video.hidden ? still.naturalWidth / still.naturalHeight : video.videoWidth / video.videoHeight;
    canvas.hidden = !showsTrack.checked;
    if (aspect > 0) {
      screen.style.aspectRatio = String(aspect);
    }
    if (visit && aspect > 0) {
      const camera = worker.cameras.find(({ name }) => name === visit?.camera);
      const time = loaded && !video.hidden ? Date.parse(loaded.start) + 1000 * video.currentTime : null;
      drawVisit(canvas, aspect, visit, camera, time);
    }
  }

  function arrange() {
    video.hidden = !loaded || isUnplayable;
    still.hidden = !video.hidden || !still.src;
    screen.hidden = video.hidden && still.hidden;
    draw();
  }

  /** @param {Clip} clip */
  function refuse({ codec }) {
    isUnplayable = true;
    setText(
      note,
      `This browser cannot play the clip (${codec}). Download it and open it in a player such as VLC, or set the camera to H.264.`,
    );
    arrange();
  }

  /** @param {Clip} clip @param {string} time of the event */
  function load(clip, time) {
    // With the number of frames, the bytes stay the same while the clip grows.
    download.href = apiUrl(`events/${eventId}/clip?frames=${clip.frames}`);
    download.hidden = false;
    if (failures >= MOST_ATTEMPTS || !video.canPlayType(clip.mimeType)) {
      loaded = clip;
      refuse(clip);
      return;
    }

    // A longer clip takes over where this one has run out, and never under a viewer who has paused.
    if (!loaded || (video.ended && clip.frames > loaded.frames)) {
      const resumeAt = loaded
        ? video.currentTime
        : Math.max(0, (Date.parse(time) - Date.parse(clip.start)) / 1000 - LEAD_SECONDS);
      loaded = clip;
      video.src = download.href;
      video.currentTime = resumeAt;
    }

    // Its last frames may be all that there will be.
    loaded.isComplete = clip.isComplete && clip.frames === loaded.frames;
    setText(
      note,
      dotted(!clip.isComplete && "Still recording", visit?.end === null && "The whole track shows when the visit has ended"),
    );
  }

  return {
    element: el("div", "stack player", screen, controls),

    /** @param {VisitDetail | null} shown @param {CameraEvent | undefined} pictured whose snapshot stands in for the video */
    show(shown, pictured) {
      visit = shown;
      const address = pictured && apiUrl(`events/${pictured.id}/snapshot`);
      if (address && still.getAttribute("src") !== address) {
        still.src = address;
      }
      arrange();
    },

    /** @param {string} time of the event, shortly before which the video starts to play */
    async refresh(time) {
      if (loaded?.isComplete && !note.textContent) {
        return;
      }
      try {
        load(await request(`events/${eventId}/clip/info`, { signal }), time);
      } catch (error) {
        if (!(error instanceof ApiError)) {
          throw error;
        }
        setText(note, loaded ? "" : sentence(error.message));
      }
      arrange();
    },

    /**
     * @param {string} time
     * @returns {boolean} whether the video holds that time
     */
    seek(time) {
      const seconds = loaded ? (Date.parse(time) - Date.parse(loaded.start)) / 1000 : NaN;
      const isInside = !video.hidden && seconds >= 0 && seconds <= (loaded?.durationSeconds ?? 0);
      if (isInside) {
        video.pause();
        video.currentTime = seconds;
      }
      return isInside;
    },
  };
}
