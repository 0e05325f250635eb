import { button, el, setText } from "../shell/dom.js";
import { toast } from "../shell/notices.js";

/** YAML to paste into the config file by hand, with its button. */
export function yamlBox() {
  const text = el("pre", { className: "yaml", hidden: true });
  const copy = button("Copy YAML", () => {
    text.hidden = false;
    copyText(text);
  });
  return {
    text,
    copy,

    /** @param {string} yaml empty if there is nothing to copy @param {boolean} isShown */
    show(yaml, isShown) {
      text.hidden = !yaml || (!isShown && (text.hidden || text.textContent !== yaml));
      setText(text, yaml);
      copy.disabled = !yaml;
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
