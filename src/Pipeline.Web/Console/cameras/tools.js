// Hands the pointer on the picture to whichever tool is chosen.

/** @import { Point } from "../types.js" */
/** @import { Pen } from "../live/pen.js" */
/** @import { LiveView } from "../live/view.js" */
import { button, el, setText } from "../shell/dom.js";
import { isOperator, onRefresh } from "../shell/worker.js";
import { followTool } from "./follow-tool.js";
import { shapeTool } from "./shape-tool.js";

/**
 * @typedef {object} Tool
 * @property {(point: Point) => void} press
 * @property {(point: Point) => void} drag
 * @property {() => void} release
 * @property {(pen: Pen) => void} draw
 * @property {HTMLElement} [form]
 */

const LABELS = { follow: "Follow", zone: "Draw a zone", line: "Draw a line" };
const HINTS = {
  none: "Click a box to see what its tracker sees.",
  follow: "Drag a box around an object. It is followed from the moment you let go.",
  zone: "Click each corner in turn. Drag a corner to move it.",
  line: "Drag from one end to the other. The arrow shows which way is forward.",
};

/** @param {string} camera @param {LiveView} view @param {(id: number) => void} choose @param {AbortSignal} signal */
export function toolbar(camera, view, choose, signal) {
  /** @type {keyof typeof HINTS} */
  let mode = "none";
  /** @type {Tool} */
  let tool;
  /** @type {number | null} */
  let pointer = null;
  const [hint, form] = [el("p", "quiet"), el("div")];
  const modes = /** @type {(keyof typeof LABELS)[]} */ (Object.keys(LABELS));
  const buttons = modes.map((name) => button(LABELS[name], () => setMode(mode === name ? "none" : name)));

  /** @param {typeof mode} next */
  function setMode(next) {
    mode = next;
    pointer = null;
    tool =
      next === "zone" || next === "line"
        ? shapeTool(camera, view, next)
        : followTool(camera, view, choose, () => setMode("none"));
    view.element.dataset.tool = next;
    view.decorate = tool.draw;
    view.draw();
    form.replaceChildren(tool.form ?? "");
    form.hidden = !tool.form;
    showChoice();
  }

  function showChoice() {
    buttons.forEach((element, i) => (element.ariaPressed = String(modes[i] === mode)));
    buttons[modes.indexOf("follow")].hidden = !isOperator();
    setText(hint, HINTS[mode]);
  }

  view.element.onpointerdown = (event) => {
    if (view.frame && event.isPrimary && event.button === 0) {
      view.element.setPointerCapture((pointer = event.pointerId));
      tool.press(view.pointAt(event));
      view.draw();
    }
  };
  view.element.onpointermove = (event) => {
    if (event.pointerId === pointer) {
      tool.drag(view.pointAt(event));
      view.draw();
    }
  };
  view.element.onpointerup = (event) => {
    if (event.pointerId === pointer) {
      pointer = null;
      tool.release();
      view.draw();
    }
  };

  // With no tool chosen, a finger on the picture scrolls the page, and the browser takes the pointer away.
  view.element.onpointercancel = () => (mode === "zone" || mode === "line" ? (pointer = null) : setMode(mode));
  addEventListener("keydown", (event) => event.key === "Escape" && setMode("none"), { signal });
  setMode("none");
  onRefresh(showChoice, signal);
  return el("div", "tools stack", el("div", "heading", el("div", "row", ...buttons), hint), form);
}
