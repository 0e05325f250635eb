/** @import { Pen } from "../live/pen.js" */
/** @import { LiveView } from "../live/view.js" */
/** @import { Point } from "../types.js" */
/** @import { Draft } from "./draft.js" */
/** @import { Kind, Shape } from "./shapes.js" */
import { drawArea, drawLine, highest, RULE_COLORS } from "../live/overlay.js";
import { isChanged } from "./draft.js";
import { distance, nearest, range, shapeAt } from "./hit-test.js";
import { edgesOf, fewestPoints, MAX_CORNERS, rounded } from "./shapes.js";

const MOUSE_REACH = 12;
const FINGER_REACH = 20;

// A pointer that moves less has only clicked.
const SLOP_PIXELS = 4;
const SELECTED = "#3ddcb0";
const INVALID = "#ff8078";

/** Draws and moves the shapes of a draft with the pointer. */
export class ShapeTool {
  /** The kind of the selected shape while each click still adds a corner to it. @type {Kind | null} */
  drawing = null;
  /** The corner of the selected shape that was last touched, or -1. */
  corner = -1;

  #draft;
  #view;
  #changed;
  #reach = MOUSE_REACH;
  /** @type {{ from: Point, move: (to: Point) => void, click?: () => void, isStep: boolean, hasMoved?: boolean } | null} */
  #gesture = null;

  /** @param {Draft} draft @param {LiveView} view @param {() => void} changed */
  constructor(draft, view, changed) {
    this.#draft = draft;
    this.#view = view;
    this.#changed = changed;
  }

  /** @param {Kind} kind */
  start(kind) {
    this.select(null);
    this.#draft.add(kind);
    this.drawing = kind;
  }

  /**
   * Ends any drawing, and drops a shape that has too few corners.
   * @param {Shape | null} shape
   */
  select(shape) {
    this.#draft.selected = shape;
    this.#draft.dropUnfinished();
    this.drawing = null;
    this.corner = -1;
    this.#gesture = null;
  }

  undo() {
    this.#draft.undo();
    const { selected } = this.#draft;
    const isUnfinished = selected && selected.points.length < fewestPoints(selected.kind);
    this.drawing = isUnfinished || (this.drawing && selected?.kind === this.drawing && !selected.saved) ? selected.kind : null;
    this.corner = -1;
    this.#gesture = null;
  }

  /** @param {Point} point @param {boolean} isFinger */
  press(point, isFinger) {
    this.#reach = isFinger ? FINGER_REACH : MOUSE_REACH;
    const { selected } = this.#draft;
    if (this.drawing && selected) {
      this.#extend(selected, point);
    } else {
      this.#grab(point);
    }
    this.#changed();
  }

  /** @param {Point} point */
  drag(point) {
    const gesture = this.#gesture;
    if (gesture && (gesture.hasMoved || distance(gesture.from, point, this.#view.area()) >= SLOP_PIXELS)) {
      if (!gesture.hasMoved && !gesture.isStep) {
        this.#draft.checkpoint();
      }
      gesture.hasMoved = true;
      gesture.move(point);
    }
  }

  release() {
    if (!this.#gesture?.hasMoved) {
      this.#gesture?.click?.();
    }
    if (this.drawing === "line" && this.#draft.selected?.points.length === 2) {
      this.drawing = null;
    }
    this.#gesture = null;
    this.#changed();
  }

  cancel() {
    this.#gesture = null;
    this.#changed();
  }

  /** @param {Pen} pen */
  draw(pen) {
    const { selected } = this.#draft;
    const shapes = this.#visible().sort((a, b) => Number(a === selected) - Number(b === selected));
    for (const shape of shapes) {
      const { kind, points, direction } = shape;
      if (kind !== "line") {
        drawArea(pen, kind, points, this.#colorOf(shape));
      } else if (points.length === 2) {
        drawLine(pen, points, direction, this.#colorOf(shape));
      }
    }
    for (const shape of shapes.reverse()) {
      pen.label(shape.name, highest(shape.points), this.#colorOf(shape), { isOptional: shape !== selected });
    }
    if (selected && !selected.isDeleted) {
      this.#midpoints(selected).forEach((point) => point && pen.handle(point, this.#colorOf(selected), 3));
      selected.points.forEach((point, i) => pen.handle(point, i === this.corner ? "#fff" : this.#colorOf(selected), 6));
    }
  }

  #visible() {
    return this.#draft.shapes.filter((shape) => !shape.isDeleted && shape.points.length > 0);
  }

  /** @param {Shape} shape */
  #colorOf(shape) {
    const isInvalid = shape.points.length >= fewestPoints(shape.kind) && isChanged(shape) && this.#draft.problemWith(shape);
    return isInvalid ? INVALID : shape === this.#draft.selected ? SELECTED : RULE_COLORS[shape.kind];
  }

  /**
   * Where a corner can be added to each edge. A short edge has no room for a grip between those of its ends.
   * @param {Shape} shape
   */
  #midpoints({ kind, points }) {
    const isClosed = kind !== "line" && !this.drawing && points.length < MAX_CORNERS;
    return edgesOf(isClosed ? points : []).map(([a, b]) =>
      distance(a, b, this.#view.area()) > 3 * this.#reach ? [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2] : null,
    );
  }

  /** @param {Shape} shape @param {Point} point */
  #extend(shape, point) {
    const corner = nearest(shape.points, point, this.#view.area(), this.#reach);
    if (corner >= 0) {
      // A click on the first corner closes the outline, and so does a double click on the last.
      const closes = (corner === 0 || corner === shape.points.length - 1) && shape.points.length >= fewestPoints(shape.kind);
      this.#gesture = { ...this.#holdCorner(shape, corner, point), click: () => closes && this.select(shape) };
    } else if (shape.points.length < MAX_CORNERS) {
      this.#addCorner(shape, shape.points.length, point);
      if (shape.kind === "line" && shape.points.length === 1) {
        this.#gesture = { from: point, isStep: true, move: (to) => (shape.points = [shape.points[0], rounded(to)]) };
      }
    }
  }

  /** @param {Point} point */
  #grab(point) {
    const size = this.#view.area();
    const held = this.#draft.selected?.isDeleted ? null : this.#draft.selected;
    const isHeldCorner = held && nearest(held.points, point, size, this.#reach) >= 0;
    const edge = held && !isHeldCorner ? nearest(this.#midpoints(held), point, size, this.#reach / 2) : -1;
    if (held && edge >= 0) {
      this.#addCorner(held, edge + 1, point);
      return;
    }

    // Where shapes overlap, a drag moves the selected one, and a click selects the one that the pointer is nearest to.
    const best = shapeAt(this.#visible(), point, size, this.#reach) ?? null;
    const shape = held && shapeAt([held], point, size, this.#reach) ? held : best;
    this.select(shape);
    if (shape) {
      const corner = nearest(shape.points, point, size, this.#reach);
      this.#gesture =
        corner >= 0 ? this.#holdCorner(shape, corner, point) : { ...holdShape(shape, point), click: () => this.select(best) };
    }
  }

  /** @param {Shape} shape @param {number} corner @param {Point} point */
  #addCorner(shape, corner, point) {
    this.#draft.checkpoint();
    shape.points = shape.points.toSpliced(corner, 0, rounded(point));
    this.#gesture = { ...this.#holdCorner(shape, corner, point), isStep: true };
  }

  /** @param {Shape} shape @param {number} corner @param {Point} from */
  #holdCorner(shape, corner, from) {
    this.corner = corner;
    return { from, isStep: false, move: (/** @type {Point} */ to) => (shape.points = shape.points.with(corner, rounded(to))) };
  }
}

/**
 * The shape keeps its form, so it stops at the picture's border.
 * @param {Shape} shape
 * @param {Point} from
 */
function holdShape(shape, from) {
  const { points } = shape;
  return {
    from,
    isStep: false,
    move(/** @type {Point} */ to) {
      const shift = to.map((share, axis) => {
        const { least, most } = range(points, axis);
        return Math.min(1 - most, Math.max(-least, share - from[axis]));
      });
      shape.points = points.map(([x, y]) => rounded([x + shift[0], y + shift[1]]));
    },
  };
}
