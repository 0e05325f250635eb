/** @import { CameraConfig } from "./config-api.js" */
import { ApiError, messageOf } from "../api.js";
import { button, el, setText } from "../shell/dom.js";
import { toast } from "../shell/notices.js";
import { CONFLICT, readConfig, saveConfig } from "./config-api.js";
import { yamlBox } from "./yaml-box.js";

/**
 * Makes the challenger the tracker, after asking. The tracker becomes the challenger, so doing it again undoes it.
 * @param {string} camera
 * @param {AbortSignal} signal
 */
export function promotion(camera, signal) {
  /** The config that the question is about. @type {CameraConfig | null} */
  let asked = null;
  const open = button("Promote the challenger", () => ask(""));
  const confirm = el("button", { className: "primary", onclick: promote }, "Promote");
  const cancel = button("Cancel", () => show(null, ""));
  const yaml = yamlBox();
  const [question, advice] = [el("p"), el("p", "quiet")];
  const problem = el("p", { className: "problem", role: "alert" });
  const form = el("div", "tools stack", question, problem, advice, yaml.text, el("div", "row", confirm, yaml.copy, cancel));
  const element = el("div", { hidden: true }, open, form);

  /** @param {CameraConfig | null} config @param {string} failure */
  function show(config, failure, isByHand = Boolean(config?.readOnlyReason)) {
    asked = config?.challenger ? config : null;
    open.hidden = asked !== null;
    form.hidden = asked === null;
    confirm.hidden = Boolean(asked?.readOnlyReason);
    confirm.disabled = false;
    advice.hidden = yaml.copy.hidden = !isByHand;
    problem.hidden = !failure;
    setText(problem, failure);
    if (asked) {
      const { tracker, challenger, readOnlyReason } = asked;
      setText(question, `${challenger} becomes the tracker, and ${tracker} the challenger. Tracks go on.`);
      setText(advice, `${readOnlyReason ?? ""} In the config file, swap the values of these two keys, each with its options.`);
      yaml.show(isByHand ? `    tracker: { name: ${challenger} }\n    challenger: { name: ${tracker} }\n` : "", true);
    }
  }

  /** @param {string} failure */
  async function ask(failure) {
    try {
      show(await readConfig(camera, signal), failure);
    } catch (error) {
      if (!signal.aborted) {
        show(null, "");
        toast(messageOf(error));
      }
    }
  }

  async function promote() {
    confirm.disabled = true;
    try {
      const { tracker } = await saveConfig(camera, { version: asked?.version ?? "", promoteChallenger: true });
      show(null, "");
      toast(`${tracker} is now the tracker.`);
    } catch (error) {
      if (error instanceof ApiError && error.status === CONFLICT) {
        await ask("Not saved: the config file has changed in the meantime. Check the names, and press Promote again.");
      } else {
        show(asked, `Not saved. ${messageOf(error)}`, true);
      }
    }
  }

  show(null, "");
  return { element, offer: (/** @type {boolean} */ hasChallenger) => (element.hidden = !hasChallenger) };
}
