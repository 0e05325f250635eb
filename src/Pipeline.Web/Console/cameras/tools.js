// Hands the pointer on the picture to whichever tool is chosen.

/** @import { Pen } from "../live/pen.js" */
/** @import { LiveView } from "../live/view.js" */
/** @import { Camera, Point } from "../types.js" */
import { shapeEditor } from "../editing/editor.js";
import { button, el, setText } from "../shell/dom.js";
import { count } from "../shell/format.js";
import { isOperator, onRefresh } from "../shell/worker.js";
import { followTool } from "./follow-tool.js";

/**
 * @typedef {object} Tool
 * @property {(point: Point, isFinger: boolean) => void} press
 * @property {(point: Point) => void} drag
 * @property {() => void} release
 * @property {() => void} cancel
 * @property {(pen: Pen) => void} draw
 */

const LABELS = { follow: "Follow", zone: "Draw a zone", line: "Draw a line", mask: "Draw a mask", edit: "Edit shapes" };
const HINTS = {
  none: "Click a box to see what its tracker sees.",
  follow: "Drag a box around an object. It is followed from the moment you let go.",
  zone: "Click each corner in turn, on the ground where feet will be.",
  line: "Drag from one end to the other. The arrow shows which way is forward.",
  mask: "Click each corner in turn. Objects that stand inside are ignored.",
  edit: "Drag a shape or a corner to move it, or a small dot to add a corner.",
};

/** @param {Camera} camera @param {LiveView} view @param {(id: number) => void} choose @param {AbortSignal} signal */
export function toolbar(camera, view, choose, signal) {
  /** @type {"none" | "follow" | "edit"} */
  let chosen = "none";
  /** @type {number | null} */
  let pointer = null;
  const hint = el("p", "quiet");
  const follow = followTool(camera.name, view, choose, () => setMode("none"));
  const editor = shapeEditor(camera, view, { changed: showChoice, saved: () => setMode("none") }, signal);
  const modes = /** @type {(keyof typeof LABELS)[]} */ (Object.keys(LABELS));
  const buttons = modes.map((name) => button(LABELS[name], () => setMode(mode() === name ? "none" : name)));

  const mode = () => editor.tool.drawing ?? chosen;

  /** @returns {Tool} */
  const tool = () => (chosen === "edit" ? editor.tool : follow);

  /** @param {keyof typeof HINTS} next */
  function setMode(next) {
    pointer = null;
    follow.cancel();
    if (next === "zone" || next === "line" || next === "mask") {
      chosen = "edit";
      editor.tool.start(next);
    } else {
      chosen = next;
      editor.tool.select(next === "edit" ? editor.draft.selected : null);
    }
    view.isBare = chosen === "edit";
    editor.form.hidden = chosen !== "edit";
    editor.refresh();
  }

  function showChoice() {
    const unsaved = chosen === "none" ? editor.draft.changes.length : 0;
    view.element.dataset.tool = mode();
    buttons.forEach((element, i) => (element.ariaPressed = String(modes[i] === mode())));
    buttons[modes.indexOf("follow")].hidden = !isOperator();
    setText(hint, unsaved > 0 ? `Not saved: ${count(unsaved, "change")}. Press “${LABELS.edit}” to go on.` : HINTS[mode()]);
  }

  view.decorate = (pen) => tool().draw(pen);
  view.element.onpointerdown = (event) => {
    if (view.frame && event.isPrimary && event.button === 0) {
      view.element.setPointerCapture((pointer = event.pointerId));
      tool().press(view.pointAt(event), event.pointerType === "touch");
      view.draw();
    }
  };
  view.element.onpointermove = (event) => {
    if (event.pointerId === pointer) {
      tool().drag(view.pointAt(event));
      view.draw();
    }
  };
  view.element.onpointerup = (event) => {
    if (event.pointerId === pointer) {
      pointer = null;
      tool().release();
      view.draw();
    }
  };

  // With no tool chosen, a finger on the picture scrolls the page, and the browser takes the pointer away.
  view.element.onpointercancel = () => {
    pointer = null;
    tool().cancel();
  };
  addEventListener("keydown", (event) => event.key === "Escape" && setMode(editor.tool.drawing ? "edit" : "none"), { signal });
  setMode(editor.draft.changes.length > 0 ? "edit" : "none");
  onRefresh(showChoice, signal);
  return { bar: el("div", "tools heading", el("div", "row", ...buttons), hint), form: editor.form };
}
