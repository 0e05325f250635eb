// The form beside the picture while shapes are edited.

/** @import { LiveView } from "../live/view.js" */
/** @import { Camera } from "../types.js" */
/** @import { Shape } from "./shapes.js" */
import { RULE_COLORS } from "../live/overlay.js";
import { button, el, keyedList, setText } from "../shell/dom.js";
import { count, sentence } from "../shell/format.js";
import { toast } from "../shell/notices.js";
import { Draft, isChanged } from "./draft.js";
import { Saving } from "./saving.js";
import { ShapeTool } from "./shape-tool.js";
import { fewestPoints, shapeYaml, title } from "./shapes.js";
import { yamlBox } from "./yaml-box.js";

/**
 * @param {Camera} camera
 * @param {LiveView} view
 * @param {{ changed: () => void, saved: () => void }} listeners
 * @param {AbortSignal} signal
 */
export function shapeEditor(camera, view, { changed, saved }, signal) {
  const draft = new Draft(camera);
  const tool = new ShapeTool(draft, view, refresh);
  const saving = new Saving(camera.name, draft, refresh, signal);
  const list = el("div", { className: "row shapes", role: "group", ariaLabel: "Shapes" });
  const showList = keyedList(list, (/** @type {Shape} */ shape) => draft.shapes.indexOf(shape), chip);
  const name = el("input", { maxLength: 100, spellcheck: false, autocapitalize: "none", oninput: rename });
  const nameField = el("label", {}, "Name", name);
  const finish = action("Finish", () => tool.select(draft.selected));
  const reverse = step("Reverse", (shape) => (shape.points = shape.points.toReversed()));
  const removeCorner = step("Remove corner", (shape) => (shape.points = shape.points.toSpliced(tool.corner, 1)));
  const remove = step("Delete", (shape) => draft.remove(shape));
  const restore = step("Restore", (shape) => (shape.isDeleted = false));
  const undo = action("Undo", () => tool.undo());
  const discard = action("Discard", () => {
    draft.discard();
    tool.select(null);
    saving.failure = null;
  });
  const save = el("button", { className: "primary", onclick: saveDraft }, "Save");
  const yaml = yamlBox();
  const [state, advice] = [el("p", "quiet"), el("p", "quiet")];
  const problem = el("p", { className: "problem", role: "alert" });
  const form = el(
    "section",
    "panel tools stack editor",
    el("h2", {}, "Zones, lines and masks"),
    list,
    el("div", "row", nameField, finish, reverse, removeCorner, remove, restore),
    el("div", "row actions", save, undo, discard, yaml.copy),
    problem,
    state,
    advice,
    yaml.text,
  );

  /** @param {string} label @param {() => void} act */
  function action(label, act) {
    return button(label, () => {
      act();
      refresh();
    });
  }

  /**
   * A change to the selected shape that can be undone.
   * @param {string} label
   * @param {(shape: Shape) => void} change
   */
  function step(label, change) {
    return action(label, () => {
      if (draft.selected) {
        draft.checkpoint();
        change(draft.selected);
        tool.select(draft.selected);
      }
    });
  }

  function rename() {
    if (draft.selected) {
      draft.selected.name = name.value;
      refresh();
    }
  }

  async function saveDraft() {
    tool.select(draft.selected);
    if (await saving.save()) {
      toast("Saved to the config file.");
      saved();
    }
  }

  /** @param {Shape} first */
  function chip(first) {
    let shown = first;
    const [swatch, text, aside] = [el("span", "swatch"), el("span"), el("span", "quiet")];
    const element = action("", () => tool.select(shown));
    element.append(swatch, text, aside);
    return {
      element,
      update(/** @type {Shape} */ shape) {
        shown = shape;
        swatch.style.background = RULE_COLORS[shape.kind];
        text.className = shape.isDeleted ? "clipped deleted" : "clipped";
        setText(text, shape.name);
        setText(aside, shape.isDeleted ? "deleted" : !shape.saved ? "new" : isChanged(shape) ? "moved" : "");
        element.ariaLabel = sentence(title(shape));
        element.ariaPressed = String(shape === draft.selected);
      },
    };
  }

  function showSelected() {
    const shape = draft.selected;
    const isThere = shape !== null && !shape.isDeleted;
    if (name.value !== shape?.name) {
      name.value = shape?.name ?? "";
    }

    // Counts and alerts go by the name, so a saved shape keeps it.
    nameField.hidden = !isThere || shape.saved !== null;
    finish.hidden = !isThere || !tool.drawing || shape.kind === "line";
    finish.disabled = isThere && shape.points.length < fewestPoints(shape.kind);
    reverse.hidden = !isThere || shape.kind !== "line" || tool.drawing !== null;
    removeCorner.hidden = !isThere || tool.drawing !== null || tool.corner < 0 || shape.points.length <= fewestPoints(shape.kind);
    remove.hidden = !isThere;
    restore.hidden = !shape?.isDeleted;
  }

  function showSaving() {
    const { changes, selected } = draft;
    const faulty = changes.find((shape) => draft.problemWith(shape));
    const isUnfinished = faulty === selected && faulty.points.length < fewestPoints(faulty.kind);
    const fault = faulty && !isUnfinished && `${sentence(title(faulty))}: ${draft.problemWith(faulty)}`;
    const reason = saving.readOnlyReason;
    save.hidden = Boolean(reason);
    save.disabled = reason === undefined || changes.length === 0 || faulty !== undefined;
    undo.disabled = !draft.canUndo;
    discard.disabled = changes.length === 0;
    yaml.copy.className = reason ? "primary" : "";
    setText(problem, fault || (saving.failure ?? ""));
    setText(
      state,
      saving.isBusy ? "Saving…" : (reason ?? (changes.length > 0 ? `${count(changes.length, "change")} to save.` : "")),
    );

    const shape = selected ?? changes.at(-1);
    const isReady = shape !== undefined && isChanged(shape) && !draft.problemWith(shape);
    const hasSection = draft.shapes.some((other) => other.kind === shape?.kind && other.saved);
    const isByHand = Boolean(reason ?? saving.failure);
    yaml.show(isReady && !shape.isDeleted ? shapeYaml(shape, hasSection) : "", isByHand);
    setText(advice, isReady && (isByHand || !yaml.text.hidden) ? adviceFor(shape, hasSection, camera.name) : "");
    [problem, state, advice].forEach((text) => (text.hidden = !text.textContent));
  }

  function refresh() {
    showList(draft.shapes);
    showSelected();
    showSaving();

    // What is drawn during a save would be dropped with the rest.
    form.inert = view.element.inert = saving.isBusy;
    draft.store();
    view.draw();
    changed();
  }

  /** @param {KeyboardEvent} event */
  function buttonFor({ key, ctrlKey, metaKey, target }) {
    if (key === "Enter") {
      return target instanceof HTMLButtonElement || target instanceof HTMLAnchorElement ? null : finish;
    }
    if (target instanceof HTMLInputElement) {
      return null;
    }
    if (key === "Delete" || key === "Backspace") {
      return removeCorner.hidden ? remove : removeCorner;
    }
    return key === "z" && (ctrlKey || metaKey) ? undo : null;
  }

  /** @param {KeyboardEvent} event */
  function onKey(event) {
    const pressed = buttonFor(event);
    if (pressed && !pressed.hidden && !form.hidden && !saving.isBusy) {
      pressed.click();
    }
  }

  yaml.copy.addEventListener("click", refresh);
  addEventListener("keydown", onKey, { signal });
  return { form, tool, draft, refresh };
}

/** @param {Shape} shape @param {boolean} hasSection @param {string} camera */
function adviceFor(shape, hasSection, camera) {
  if (shape.saved) {
    const place = `the ${title(shape)} of the camera “${camera}”`;
    return shape.isDeleted ? `In the config file, remove ${place}.` : `In the config file, replace these keys of ${place}.`;
  }
  return `Paste this into the config file, under ${hasSection ? `“${shape.kind}s:” of ` : ""}the camera “${camera}”.`;
}
