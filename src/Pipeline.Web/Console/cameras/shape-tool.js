/** @import { Point } from "../types.js" */
/** @import { LiveView } from "../live/view.js" */
/** @import { Tool } from "./tools.js" */
import { button, el, setText } from "../shell/dom.js";
import { toast } from "../shell/notices.js";
import { worker } from "../shell/worker.js";
import { nameProblem, shapeProblem, shapeYaml } from "./shapes.js";

const GRIP_PIXELS = 14;
const COLOR = "#3ddcb0";

/**
 * Draws a zone or a line and gives its YAML. It changes nothing: the config file is the one source of settings.
 * @param {string} camera
 * @param {LiveView} view
 * @param {"zone" | "line"} kind
 * @returns {Tool}
 */
export function shapeTool(camera, view, kind) {
  /** @type {Point[]} */
  const points = [];
  let held = -1;
  const taken = () => worker.cameras.find(({ name }) => name === camera)?.[`${kind}s`].map((rule) => rule.name) ?? [];
  const name = el("input", { value: `${kind}${taken().length + 1}`, maxLength: 100, spellcheck: false, oninput: describe });
  const [advice, yaml] = [el("p", "quiet"), el("pre")];
  const copy = el("button", { className: "primary", onclick: () => copyText(yaml) }, "Copy YAML");
  const undo = button("Undo", () => {
    points.pop();
    describe();
    view.draw();
  });

  function describe() {
    const problem = shapeProblem(kind, points) ?? nameProblem(name.value, taken());
    const place = taken().length > 0 ? `“${kind}s:” of the camera “${camera}”` : `the camera “${camera}”`;
    setText(advice, problem ?? `Paste this into the config file, under ${place}. It applies when you save.`);
    setText(yaml, problem ? "" : shapeYaml(kind, name.value.trim(), points, taken().length > 0));
    yaml.hidden = copy.disabled = problem !== null;
    undo.disabled = points.length === 0;
  }

  /** @param {Point} a @param {Point} b */
  function isNear(a, b) {
    const { width, height } = view.area();
    return Math.hypot((a[0] - b[0]) * width, (a[1] - b[1]) * height) < GRIP_PIXELS;
  }

  describe();
  return {
    form: el("div", "tools stack", el("div", "row", el("label", {}, "Name", name), undo, copy), advice, yaml),
    press(point) {
      held = points.findIndex((corner) => isNear(corner, point));
      if (held < 0) {
        points.splice(0, kind === "line" && points.length === 2 ? 2 : 0);
        held = points.push(point) - 1;
      }
    },
    drag(point) {
      if (kind !== "line" || points.length > 1) {
        points[held] = point;
      } else if (!isNear(points[0], point)) {
        held = points.push(point) - 1;
      }
    },
    release: describe,
    draw(pen) {
      pen.path(points, { color: COLOR, closed: true, fill: 0.2 });
      points.forEach((point) => pen.handle(point, COLOR));
      if (kind === "line" && points.length === 2) {
        pen.arrow(points[0], points[1], 1, COLOR);
      }
    },
  };
}

/** @param {HTMLElement} source */
async function copyText(source) {
  try {
    await navigator.clipboard.writeText(source.textContent ?? "");
    toast("Copied.");
  } catch {
    // Over plain HTTP to another machine, a page has no clipboard object.
    getSelection()?.selectAllChildren(source);
    toast(document.execCommand("copy") ? "Copied." : "The YAML is selected. Copy it with your keyboard.");
  }
}
