// Elements are built from nodes and text, never from markup, so no name can become HTML.

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string | Partial<HTMLElementTagNameMap[Tag]>} [properties] a class name, or properties to set
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function el(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, typeof properties === "string" ? { className: properties } : properties);
  for (const child of children) {
    if (child) {
      element.append(child);
    }
  }
  return element;
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} label @param {() => void} onclick */
export const button = (label, onclick) => el("button", { type: "button", onclick }, label);

/** @param {Child} title @param {...Child} content */
export const panel = (title, ...content) => el("section", "panel stack", el("h2", {}, title), ...content);

/**
 * Leaves equal text alone, so that it can be selected and is not read out again.
 * @param {Node} node
 * @param {string} text
 */
export function setText(node, text) {
  if (node.textContent !== text) {
    node.textContent = text;
  }
}

/**
 * Like setText, for content that has no handlers.
 * @param {Element} parent
 * @param {...Child} children
 */
export function setContent(parent, ...children) {
  const wanted = [...el("div", {}, ...children).childNodes];
  if (wanted.length !== parent.childNodes.length || wanted.some((node, i) => !node.isEqualNode(parent.childNodes[i]))) {
    parent.replaceChildren(...wanted);
  }
}

/** @param {Child} text @param {string} tone good, warn, bad or none */
export function badge(text, tone) {
  const element = el("span", "badge", text);
  element.dataset.tone = tone;
  return element;
}

/**
 * A table of labelled values, without those that are missing.
 * @param {[string, Child][]} rows
 */
export function facts(rows) {
  const known = rows.filter(([, value]) => value);
  return el(
    "table",
    {},
    el("tbody", {}, ...known.map(([label, value]) => el("tr", {}, el("th", {}, label), el("td", {}, value)))),
  );
}

/**
 * Adds the options that a list lacks.
 * @param {HTMLSelectElement | HTMLDataListElement} list
 * @param {(string | null | undefined)[]} values
 */
export function offer(list, values) {
  const known = new Set([...list.options].map((option) => option.value));
  for (const value of new Set(values)) {
    if (value && !known.has(value)) {
      list.append(new Option(value, value));
    }
  }
}

/**
 * Keeps one element for each item, so that a refresh takes away neither the focus nor a click that is under way.
 * @template Item
 * @param {Element} parent
 * @param {(item: Item) => string | number} keyOf
 * @param {(item: Item) => { element: Element, update?: (item: Item) => void, remove?: () => void }} create
 * @returns {(items: Item[]) => void} shows these items, in this order
 */
export function keyedList(parent, keyOf, create) {
  /** @type {Map<string | number, ReturnType<typeof create>>} */
  const shown = new Map();
  return (items) => {
    const wanted = new Set(items.map(keyOf));
    for (const [key, entry] of shown) {
      if (!wanted.has(key)) {
        entry.remove?.();
        entry.element.remove();
        shown.delete(key);
      }
    }

    let next = parent.firstElementChild;
    for (const item of items) {
      const entry = shown.get(keyOf(item)) ?? create(item);
      shown.set(keyOf(item), entry);
      entry.update?.(item);
      if (entry.element === next) {
        next = next.nextElementSibling;
      } else {
        parent.insertBefore(entry.element, next);
      }
    }
  };
}
