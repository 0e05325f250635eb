/** @import { Point } from "../types.js" */

/** @typedef {{ color: string, width?: number, dashed?: boolean, fill?: number, closed?: boolean, opacity?: number }} Stroke */

const SMALL_PICTURE_PIXELS = 480;
const LABELS = { height: 17, padding: 5, font: 11, letters: 40 };
const SMALL_LABELS = { height: 14, padding: 3, font: 10, letters: 14 };

// Of the picture, for the labels that can be left out.
const MAX_LABELED_SHARE = 0.08;

/** Draws on a picture in coordinates from 0 to 1, with lines and text that keep their size on the screen. */
export class Pen {
  #context;
  #width;
  #height;
  #style;
  /** @type {{ left: number, top: number, width: number }[]} */
  #labels = [];

  /**
   * @param {CanvasRenderingContext2D} context with its origin at the picture's corner
   * @param {number} width
   * @param {number} height
   */
  constructor(context, width, height) {
    this.#context = context;
    this.#width = width;
    this.#height = height;
    this.#style = this.isSmall ? SMALL_LABELS : LABELS;
    context.lineJoin = "round";
    context.font = `600 ${this.#style.font}px system-ui, sans-serif`;
    context.textBaseline = "middle";
  }

  /** Whether the picture is as small as on a phone. */
  get isSmall() {
    return this.#width < SMALL_PICTURE_PIXELS;
  }

  /** @param {Point[]} points @param {Stroke} stroke */
  path(points, { color, width = 2, dashed = false, fill = 0, closed = false, opacity = 1 }) {
    const context = this.#context;
    context.beginPath();
    points.forEach((point) => context.lineTo(...this.#place(point)));
    if (closed) {
      context.closePath();
    }
    if (fill > 0) {
      Object.assign(context, { fillStyle: color, globalAlpha: fill }).fill();
    }

    // A dark edge first, so that a light colour shows on a light scene.
    context.setLineDash(dashed ? [6, 4] : []);
    Object.assign(context, { strokeStyle: "#0005", lineWidth: width + 2, globalAlpha: opacity }).stroke();
    Object.assign(context, { strokeStyle: color, lineWidth: width }).stroke();
    context.globalAlpha = 1;
  }

  /** @param {Point} corner @param {Point} opposite @param {Stroke} stroke */
  rectangle([left, top], [right, bottom], stroke) {
    this.path(
      [
        [left, top],
        [right, top],
        [right, bottom],
        [left, bottom],
      ],
      { ...stroke, closed: true },
    );
  }

  /** @param {Point} point @param {string} color */
  handle(point, color, radius = 5) {
    const context = this.#context;
    context.beginPath();
    context.arc(...this.#place(point), radius, 0, 2 * Math.PI);
    context.setLineDash([]);
    Object.assign(context, { strokeStyle: "#0008", lineWidth: 2 }).stroke();
    context.fillStyle = color;
    context.fill();
  }

  /**
   * The arrow, as a character, that points most nearly the way in which a line is crossed.
   * @param {Point} from
   * @param {Point} to
   * @param {1 | -1} way 1 is forward
   */
  arrowText(from, to, way) {
    const [[x0, y0], [x1, y1]] = [this.#place(from), this.#place(to)];
    const [right, down] = [way * (y1 - y0), way * (x0 - x1)];
    return Math.abs(right) >= Math.abs(down) ? (right > 0 ? "→" : "←") : down > 0 ? "↓" : "↑";
  }

  /**
   * An arrow across the middle of a line.
   * @param {Point} from
   * @param {Point} to
   * @param {1 | -1} way 1 is forward
   * @param {string} color
   */
  arrow(from, to, way, color) {
    const [[x0, y0], [x1, y1]] = [this.#place(from), this.#place(to)];
    const length = Math.hypot(x1 - x0, y1 - y0) || 1;
    const [dx, dy] = [(x1 - x0) / length, (y1 - y0) / length];

    /** @param {number} along @param {number} across */
    const at = (along, across) => [
      ((x0 + x1) / 2 + along * dx + way * across * dy) / this.#width,
      ((y0 + y1) / 2 + along * dy - way * across * dx) / this.#height,
    ];
    this.path([at(0, 0), at(0, 16), at(-4, 11), at(0, 16), at(4, 11)], { color });
  }

  /**
   * Text just above a point, or below it if another label is there, moved as far as it takes to stay in the picture.
   * @param {string} text
   * @param {Point} point
   * @param {string} color
   * @param {object} [options]
   * @param {string} [options.figures] follows the text, and is never cut short
   * @param {boolean} [options.isOptional] leaves it out where it would cover another label, or too much of the picture
   * @param {number} [options.maxWidth] leaves it out if it is wider than this share of the picture
   */
  label(text, point, color, { figures = "", isOptional = false, maxWidth = Infinity } = {}) {
    const context = this.#context;
    const { height, padding, letters } = this.#style;
    const characters = [...text];
    const shown = (characters.length > letters ? `${characters.slice(0, letters).join("")}…` : text) + figures;
    const width = context.measureText(shown).width + 2 * padding;
    const [x, y] = this.#place(point);
    const left = Math.max(0, Math.min(x - 1, this.#width - width));
    const tops = [y - height - 1, y + 1, y + height + 2].map((top) => Math.max(0, Math.min(top, this.#height - height)));
    const free = tops.find((top) =>
      this.#labels.every(
        (other) => Math.abs(other.top - top) >= height || other.left >= left + width || left >= other.left + other.width,
      ),
    );
    const covered = this.#labels.reduce((sum, other) => sum + other.width, width) * height;
    const isCrowded = free === undefined || covered > MAX_LABELED_SHARE * this.#width * this.#height;
    if ((isOptional && isCrowded) || width > maxWidth * this.#width) {
      return;
    }

    const top = free ?? tops[0];
    this.#labels.push({ left, top, width });
    context.beginPath();
    context.roundRect(left, top, width, height, 3);
    context.fillStyle = "#0d1117cc";
    context.fill();
    context.fillStyle = color;
    context.fillText(shown, left + padding, top + height / 2 + 0.5);
  }

  /** @param {Point} point @returns {[number, number]} */
  #place([x, y]) {
    return [x * this.#width, y * this.#height];
  }
}
