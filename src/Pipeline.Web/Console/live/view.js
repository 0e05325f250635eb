/** @import { Camera, Frame, Point } from "../types.js" */
/** @import { Today } from "./today.js" */
import { el, setContent } from "../shell/dom.js";
import { duration } from "../shell/format.js";
import { worker } from "../shell/worker.js";
import { watch } from "./feed.js";
import { outage, STALE_SECONDS } from "./health.js";
import { drawRules, drawTracks, labelRules, labelTracks } from "./overlay.js";
import { Pen } from "./pen.js";
import { Trails } from "./trails.js";

/** One camera's live picture with its overlay. It fetches only while it can be seen, and keeps no picture otherwise. */
export class LiveView {
  #canvas = el("canvas", { width: 0, height: 0, role: "img" });
  #cover = el("div", "cover");
  element = el("div", "view", this.#canvas, this.#cover);

  /** The tracks of the picture on the screen. @type {Frame | null} */
  frame = null;
  /** @type {number | null} */
  chosenTrack = null;
  /** For the lines' labels. @type {Today | null} */
  today = null;
  /** Leaves the rules and all labels to `decorate`, as while shapes are edited. */
  isBare = false;
  /** Draws on top of everything else. @type {(pen: Pen) => void} */
  decorate = () => {};

  #camera;
  #trails = new Trails();
  /** @type {ImageBitmap | null} */
  #picture = null;
  #shownAt = 0;
  /** @type {AbortController | null} */
  #watching = null;
  #isWanted = false;
  #size = { width: 0, height: 0 };

  /** @param {Camera} camera @param {AbortSignal} signal */
  constructor(camera, signal) {
    this.#camera = camera;
    this.#canvas.ariaLabel = `Live picture of ${camera.name}`;
    const sight = new IntersectionObserver((entries) => this.#want(entries[entries.length - 1].isIntersecting));
    const sizing = new ResizeObserver(([{ contentRect }]) => {
      this.#size = contentRect;
      this.draw();
    });
    sight.observe(this.element);
    sizing.observe(this.element);
    document.addEventListener("visibilitychange", () => this.#want(this.#isWanted), { signal });
    signal.addEventListener("abort", () => {
      sight.disconnect();
      sizing.disconnect();
      this.#want(false);
    });
  }

  /** @param {Camera} camera */
  update(camera) {
    this.#camera = camera;
    this.#want(this.#isWanted);
  }

  /**
   * The point of the picture under the pointer, or the nearest one.
   * @param {PointerEvent} event
   * @returns {Point}
   */
  pointAt({ clientX, clientY }) {
    const outer = this.element.getBoundingClientRect();
    const { left, top, width, height } = this.area();
    return [(clientX - outer.left - left) / width, (clientY - outer.top - top) / height].map((share) =>
      Math.min(1, Math.max(0, share)),
    );
  }

  /** Where the picture lies in the element, in CSS pixels. */
  area() {
    const outer = this.#size;
    // The picture has the shape to show. The frame's size is in the source's pixels, which need not be square.
    const source = this.#picture ?? outer;
    const scale = Math.min(outer.width / source.width, outer.height / source.height);
    const [width, height] = [source.width * scale, source.height * scale];
    return { left: (outer.width - width) / 2, top: (outer.height - height) / 2, width, height };
  }

  /** Gives the element the picture's shape. */
  fitToPicture() {
    if (this.#picture) {
      this.element.style.aspectRatio = `${this.#picture.width} / ${this.#picture.height}`;
    }
  }

  draw() {
    const context = this.#picture && this.#canvas.getContext("2d");
    if (!context || !this.#picture || !this.frame) {
      return;
    }

    const [across, down] = [Math.round(this.#size.width * devicePixelRatio), Math.round(this.#size.height * devicePixelRatio)];
    if (this.#canvas.width !== across || this.#canvas.height !== down) {
      Object.assign(this.#canvas, { width: across, height: down });
    }

    const { left, top, width, height } = this.area();
    context.clearRect(0, 0, across, down);
    context.save();
    context.scale(devicePixelRatio, devicePixelRatio);
    context.translate(left, top);
    context.drawImage(this.#picture, 0, 0, width, height);
    const pen = new Pen(context, width, height);
    if (this.isBare) {
      drawTracks(pen, this.frame, this.#trails, null);
    } else {
      drawRules(pen, this.#camera);
      drawTracks(pen, this.frame, this.#trails, this.chosenTrack);

      // Last, so that no outline runs through a label.
      labelRules(pen, this.#camera, this.today);
      labelTracks(pen, this.frame, this.chosenTrack);
    }
    this.decorate(pen);
    context.restore();
  }

  /** @param {boolean} isWanted */
  #want(isWanted) {
    this.#isWanted = isWanted;
    const shouldWatch = isWanted && !document.hidden && this.#camera.state === "up" && !worker.problem;
    if (shouldWatch && !this.#watching) {
      this.#startWatching();
    } else if (!shouldWatch && this.#watching) {
      this.#watching.abort();
      this.#watching = null;
      this.#show(null, null);
    }
    this.#explain();
  }

  #startWatching() {
    const { signal } = (this.#watching = new AbortController());

    // A timer of its own, as a worker that hangs sends nothing to say so.
    const ageing = setInterval(() => this.#explain(), 1000);
    signal.addEventListener("abort", () => clearInterval(ageing));
    const size = () => Math.ceil(Math.max(this.area().width || 0, this.area().height || 0) * Math.min(devicePixelRatio, 1.5));
    watch(
      this.#camera.name,
      { size, show: (frame, picture) => this.#show(frame, picture), clear: () => this.#show(null, null) },
      signal,
    );
  }

  /** @param {Frame | null} frame @param {ImageBitmap | null} picture */
  #show(frame, picture) {
    this.#picture?.close();
    [this.frame, this.#picture, this.#shownAt] = [frame, picture, performance.now()];
    if (frame) {
      this.#trails.add(frame);
      this.element.dataset.sequence = String(frame.sequence);
      this.draw();
    } else {
      this.#trails = new Trails();
      this.#canvas.width = 0;
    }
    this.#explain();
  }

  #explain() {
    const age = Math.max(this.#camera.frameAgeSeconds, (performance.now() - this.#shownAt) / 1000);
    if (worker.problem) {
      this.#setState("unknown", "Not connected");
    } else if (this.#camera.state !== "up") {
      const { title, reason, since } = outage(this.#camera);
      this.#setState(this.#camera.state, title, reason, since);
    } else if (!this.#picture) {
      this.#setState("waiting", "", "", "Waiting for a picture");
    } else if (age > STALE_SECONDS) {
      this.#setState("stale", "Not live", `This picture is ${duration(age)} old.`);
    } else if (this.element.dataset.state !== "live") {
      this.#setState("live");
    }
  }

  /** @param {string} state */
  #setState(state, title = "", reason = "", aside = "") {
    this.element.dataset.state = state;
    setContent(
      this.#cover,
      title && el("strong", {}, title),
      reason && el("span", {}, reason),
      aside && el("span", "quiet", aside),
    );
  }
}
