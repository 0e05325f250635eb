/** @import { Point } from "../types.js" */

/** @typedef {{ color: string, width?: number, dashed?: boolean, fill?: number, closed?: boolean, opacity?: number }} Stroke */

const LABEL_HEIGHT = 17;
const MAX_LABEL_LENGTH = 40;

/** Draws on a picture in coordinates from 0 to 1, with lines and text that keep their size on the screen. */
export class Pen {
  #context;
  #width;
  #height;

  /**
   * @param {CanvasRenderingContext2D} context with its origin at the picture's corner
   * @param {number} width
   * @param {number} height
   */
  constructor(context, width, height) {
    this.#context = context;
    this.#width = width;
    this.#height = height;
    context.lineJoin = "round";
    context.font = "600 11px system-ui, sans-serif";
    context.textBaseline = "middle";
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
  handle(point, color) {
    const context = this.#context;
    context.beginPath();
    context.arc(...this.#place(point), 5, 0, 2 * Math.PI);
    context.fillStyle = color;
    context.fill();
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
   * Text just above a point, moved as far as it takes to stay in the picture.
   * @param {string} text
   * @param {Point} point
   * @param {string} color
   */
  label(text, point, color) {
    const context = this.#context;
    const shown = text.length > MAX_LABEL_LENGTH ? `${text.slice(0, MAX_LABEL_LENGTH)}…` : text;
    const width = context.measureText(shown).width + 10;
    const [x, y] = this.#place(point);
    const [left, top] = [Math.max(0, Math.min(x - 1, this.#width - width)), Math.max(0, y - LABEL_HEIGHT - 1)];
    context.beginPath();
    context.roundRect(left, top, width, LABEL_HEIGHT, 3);
    context.fillStyle = "#0d1117cc";
    context.fill();
    context.fillStyle = color;
    context.fillText(shown, left + 5, top + LABEL_HEIGHT / 2 + 0.5);
  }

  /** @param {Point} point @returns {[number, number]} */
  #place([x, y]) {
    return [x * this.#width, y * this.#height];
  }
}
