/** @import { CameraShapes } from "./config-api.js" */
/** @import { Kind, Shape } from "./shapes.js" */
import { fewestPoints, nameProblem, sameName, samePoints, shapeProblem } from "./shapes.js";

/** A camera's shapes with the changes that are not saved yet. These outlast a reload of the tab, and a new login. */
export class Draft {
  /** @type {Shape[]} */
  shapes;
  /** @type {Shape | null} */
  selected = null;
  /** Of the config that the changes were made to. It is empty until the config has been read. */
  version = "";

  #storageKey;
  /** @type {{ shapes: Shape[], selected: number }[]} */
  #history = [];

  /** @param {CameraShapes & { name: string }} camera */
  constructor(camera) {
    this.#storageKey = `cfltrack-draft-1 ${location.pathname} ${camera.name}`;
    const kept = withStorage((storage) => JSON.parse(storage.getItem(this.#storageKey) ?? "null"));
    this.shapes = kept?.shapes ?? shapesOf(camera);
    this.version = kept?.version ?? "";
  }

  get changes() {
    return this.shapes.filter(isChanged);
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  /**
   * Why a changed shape cannot be saved, or null.
   * @param {Shape} shape
   */
  problemWith(shape) {
    return shape.isDeleted ? null : (shapeProblem(shape) ?? nameProblem(shape, this.shapes));
  }

  /**
   * Adds and selects a shape with no corners yet.
   * @param {Kind} kind
   */
  add(kind) {
    /** @type {Shape} */
    const shape = { kind, name: "", points: [], saved: null };
    for (let n = 1; !shape.name || this.shapes.some((other) => sameName(other, shape)); n++) {
      shape.name = `${kind}${n}`;
    }
    this.shapes.push(shape);
    this.selected = shape;
  }

  /** @param {Shape} shape */
  remove(shape) {
    if (shape.saved) {
      shape.isDeleted = true;
    } else {
      this.#keep((other) => other !== shape);
    }
  }

  dropUnfinished() {
    this.#keep((shape) => shape.points.length >= fewestPoints(shape.kind));
  }

  /** Remembers the state that the next undo returns to. */
  checkpoint() {
    this.#history.push({
      shapes: structuredClone(this.shapes),
      selected: this.shapes.findIndex((shape) => shape === this.selected),
    });
  }

  undo() {
    const last = this.#history.pop();
    if (last) {
      // Typing a name is not a step, so it is not undone.
      const named = this.shapes.length === last.shapes.length ? this.shapes : [];
      this.shapes = last.shapes.map((shape, i) => (named[i]?.kind === shape.kind ? { ...shape, name: named[i].name } : shape));
      this.selected = this.shapes[last.selected] ?? null;
    }
  }

  discard() {
    this.shapes = this.shapes.flatMap((shape) => (shape.saved ? [{ ...shape, points: shape.saved, isDeleted: false }] : []));
    this.selected = null;
    this.#history = [];
  }

  /**
   * Moves the changes onto another version of the config.
   * @param {CameraShapes & { version: string }} config
   * @returns {Shape[]} the changed shapes that differ in that version too
   */
  rebase(config) {
    const fresh = shapesOf(config);
    const added = this.shapes.filter((shape) => !shape.saved);
    /** @type {Shape[]} */
    const clashes = [];
    const known = fresh.map((theirs) => {
      const ours =
        this.shapes.find((shape) => shape.saved && sameName(shape, theirs)) ?? added.find((shape) => sameName(shape, theirs));
      if (!ours || (ours.saved && !isChanged(ours))) {
        return Object.assign(ours ?? {}, theirs);
      }
      if (!samePoints(ours.saved, theirs.points) && (ours.isDeleted || !samePoints(ours.points, theirs.points))) {
        clashes.push(ours);
      }
      return Object.assign(ours, { name: theirs.name, saved: theirs.points, direction: theirs.direction });
    });

    // One that was moved here and deleted there is new again.
    const orphans = this.changes.filter((shape) => shape.saved && !shape.isDeleted && !known.includes(shape));
    orphans.forEach((shape) => (shape.saved = null));
    this.shapes = [...new Set([...known, ...orphans, ...added])];
    this.#keep(() => true);
    if (this.version) {
      this.#history = [];
    }
    this.version = config.version;
    return [...clashes, ...orphans];
  }

  /** The changes as the worker takes them. */
  toEdit() {
    // Deletions come first, so that a new shape of the same name takes their place.
    const changes = this.changes.sort((a, b) => Number(!a.isDeleted) - Number(!b.isDeleted));

    /** @param {Kind} kind */
    const section = (kind) =>
      Object.fromEntries(
        changes
          .filter((shape) => shape.kind === kind)
          .map((shape) => [
            changes.find((other) => other.saved && sameName(other, shape))?.name ?? shape.name.trim(),
            valueOf(shape),
          ]),
      );
    return { version: this.version, zones: section("zone"), lines: section("line"), masks: section("mask") };
  }

  store() {
    withStorage((storage) =>
      this.changes.length > 0
        ? storage.setItem(this.#storageKey, JSON.stringify({ version: this.version, shapes: this.shapes }))
        : storage.removeItem(this.#storageKey),
    );
  }

  /** @param {(shape: Shape) => boolean} isKept */
  #keep(isKept) {
    this.shapes = this.shapes.filter(isKept);
    this.selected = this.shapes.find((shape) => shape === this.selected) ?? null;
  }
}

/** @param {Shape} shape */
export const isChanged = ({ points, saved, isDeleted }) => Boolean(isDeleted) || !samePoints(points, saved ?? []);

/** @param {Shape} shape */
const valueOf = ({ kind, points, isDeleted }) =>
  isDeleted ? null : kind === "line" ? { from: points[0], to: points[1] } : { points };

/** @param {CameraShapes} camera @returns {Shape[]} */
function shapesOf({ zones, lines, masks }) {
  /** @param {Kind} kind @param {string} name @param {number[][]} points @param {string} [direction] */
  const shape = (kind, name, points, direction) => ({ kind, name, points, saved: points, direction });
  return [
    ...masks.map(({ name, points }) => shape("mask", name, points)),
    ...zones.map(({ name, points }) => shape("zone", name, points)),
    ...lines.map(({ name, from, to, direction }) => shape("line", name, [from, to], direction)),
  ];
}

/**
 * A browser can refuse storage, and the draft then lasts as long as the page.
 * @param {(storage: Storage) => any} use
 */
function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}
