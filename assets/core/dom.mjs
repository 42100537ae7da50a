// Making and finding elements, and waiting for the browser.

/** @typedef {Node | string | number | null | undefined | false} Child */

/** @param {string} id of an element that the page is known to have */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(selector: string, within?: ParentNode) => HTMLElement[]} */
export const findAll = (selector, within = document) =>
  Array.from(within.querySelectorAll(selector));

/** @type {(event: Event, selector: string) => HTMLElement | null} */
export const around = ({ target }, selector) => /** @type {Element} */ (target).closest(selector);

/** @param {(Child | Child[])[]} children */
const shown = (children) =>
  /** @type {(Node | string)[]} */ (children.flat().filter((child) => child || child === 0));

/**
 * Strings become text nodes, so a signal's name is never read as markup. Among the `attributes` a
 * function is a listener, and a string in their place is the class.
 * @type {<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, attributes?: object | string,
 *   ...children: (Child | Child[])[]) => HTMLElementTagNameMap[Tag]}
 */
export const element = (tag, attributes = {}, ...children) => {
  const made = document.createElement(tag);
  const all = typeof attributes === "string" ? { class: attributes } : attributes;
  for (const [name, value] of Object.entries(all)) {
    if (typeof value === "function") made.addEventListener(name, value);
    else if (value != null) made.setAttribute(name, value);
  }
  made.append(...shown(children));
  return made;
};

/** @type {(id: string, ...children: (Child | Child[])[]) => void} */
export const fill = (id, ...children) => byId(id).replaceChildren(...shown(children));

/** @param {string} name of a theme variable, such as "accent" */
export const colour = (name) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** @param {number} milliseconds */
export const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));

/** @returns {Promise<never>} for a caller that must not go on */
export const never = () => new Promise(() => {});

/** Lets the browser paint the network before slower work, such as redrawing a plot. */
export const painted = () => new Promise((go) => requestAnimationFrame(() => setTimeout(go)));

/** @type {(isReady: () => unknown, signal?: AbortSignal) => Promise<void>} Never, if aborted. */
export const until = async (isReady, signal) => {
  while (!signal?.aborted && !isReady()) await sleep(15);
  if (signal?.aborted) await never();
};

/** @type {(milliseconds: number, action: () => void) => () => void} */
export const afterPause = (milliseconds, action) => {
  let timer = 0;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  };
};

/** @param {Blob} blob @param {string} name */
export function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {string} [accept] @returns {Promise<File>} Never, if the user chooses none. */
export async function chooseFile(accept) {
  const input = element("input", { type: "file", accept });
  input.click();
  await new Promise((done) => input.addEventListener("change", done));
  return input.files?.[0] ?? never();
}
