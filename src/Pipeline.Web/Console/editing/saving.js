/** @import { Draft } from "./draft.js" */
import { ApiError, messageOf } from "../api.js";
import { poll } from "../shell/polling.js";
import { CONFLICT, readConfig, saveConfig } from "./config-api.js";
import { title } from "./shapes.js";

const REFRESH_MS = 2000;

/** Keeps a draft in step with the config file, and saves it there. A save that fails leaves the draft as it is. */
export class Saving {
  /** Why nothing can be saved; undefined until the worker has said. @type {string | null | undefined} */
  readOnlyReason;
  /** Why the last save failed. @type {string | null} */
  failure = null;
  isBusy = false;

  #camera;
  #draft;
  #changed;
  #saves = 0;

  /** @param {string} camera @param {Draft} draft @param {() => void} changed @param {AbortSignal} signal */
  constructor(camera, draft, changed, signal) {
    this.#camera = camera;
    this.#draft = draft;
    this.#changed = changed;
    poll(() => this.#refresh(signal), REFRESH_MS, signal);
  }

  /** @returns {Promise<boolean>} whether it was saved */
  async save() {
    this.isBusy = true;
    this.failure = null;
    this.#changed();
    try {
      const config = await saveConfig(this.#camera, this.#draft.toEdit());
      this.#draft.discard();
      this.#draft.rebase(config);
      return true;
    } catch (error) {
      this.failure = await this.#explain(error);
      return false;
    } finally {
      this.isBusy = false;
      this.#saves++;
      this.#changed();
    }
  }

  /** @param {AbortSignal} signal */
  async #refresh(signal) {
    const saves = this.#saves;
    const config = await readConfig(this.#camera, signal);
    if (this.isBusy || saves !== this.#saves) {
      return;
    }

    // Changes that can be saved stay with their version, so that a save is told of an edit in between.
    const draft = this.#draft;
    if (config.version !== draft.version && (draft.changes.length === 0 || !draft.version || config.readOnlyReason)) {
      draft.rebase(config);
    }
    this.readOnlyReason = config.readOnlyReason;
    this.#changed();
  }

  /** @param {unknown} error */
  async #explain(error) {
    const status = error instanceof ApiError ? error.status : null;
    if (status === 0) {
      return "The worker did not answer, so this may not be saved. Your drawing is kept: press Save again.";
    }

    const config = status === CONFLICT ? await readConfig(this.#camera).catch(() => null) : null;
    if (!config || config.version === this.#draft.version) {
      return `Not saved. ${messageOf(error)}`;
    }

    const clashes = this.#draft.rebase(config).map(title);
    if (this.#draft.changes.length === 0) {
      return "The config file has changed in the meantime, and already has these changes.";
    }
    return (
      "Not saved: the config file has changed in the meantime, or the worker has restarted. Your drawing is kept. " +
      (clashes.length > 0
        ? `The ${clashes.join(" and the ")} changed there too. Press Save to keep yours, or Discard to keep the file's.`
        : "Press Save again to add it to the file as it is now.")
    );
  }
}
