import { Controls } from "../core/controls.mjs";
import { around, byId, findAll } from "../core/dom.mjs";
import { ask } from "../core/questions.mjs";
import { visitSignal } from "../core/router.mjs";
import { holds, Store } from "../core/store.mjs";

/** @typedef {{settings: Query, form?: Form, theme?: object, error?: string}} PageState */

/**
 * One visit to a page. The page's layout says what its elements are for:
 * - `data-action`: a button that runs one of `actions`;
 * - `data-choice` and `data-value`: a button that sets a key of the state, or with `data-off` toggles it;
 * - `data-option`: a switch for that setting, or the wrapper of its `data-control`;
 * - `data-when`: shown only while this `holds` for the state and the settings.
 * @template {PageState} State @extends {Store<State>}
 */
export class Page extends Store {
  /** @type {Page<any> | undefined} */
  static current;
  signal = visitSignal();
  controls = new Controls(this.signal);
  /** @type {Record<string, () => unknown>} */
  actions = {};
  /** @type {Record<string, (value: any) => unknown>} by control, for those that are no setting */
  changes = {};

  /** @param {string} id of its element @param {State} state */
  constructor(id, state) {
    super(state);
    Page.current = this;
    this.root = byId(id);
    this.root.addEventListener("click", (event) => this.#press(event));
    this.listen("themechange", () => this.#set("theme", {}));
    this.watch(null, () => this.#bind());
  }

  /** @param {string} type @param {(event: any) => unknown} listener on the window, for this visit */
  listen(type, listener) {
    window.addEventListener(type, listener, { signal: this.signal });
  }

  /** @param {Query} changes */
  changeSettings(changes) {
    this.#set("settings", { ...this.state.settings, ...changes });
  }

  /** @param {string} words */
  fail(words) {
    this.#set("error", words);
  }

  /** @type {typeof ask} */
  ask(name, question, handlers) {
    return ask(name, question, { error: (words) => this.fail(words), ...handlers });
  }

  /** @param {string} id @param {any} value as Dash reports it */
  controlChanged(id, value) {
    if (!this.controls.isUsers(id, value)) return;
    const option = findAll(`[data-control="${id}"]`)[0]?.dataset.option;
    if (option) this.changeSettings({ [option]: String(value ?? "").trim() });
    else this.changes[id]?.(value);
  }

  /** @param {string} key @param {unknown} value */
  #set(key, value) {
    this.update(/** @type {Partial<State>} */ ({ [key]: value }));
  }

  /** @param {Event} event */
  #press(event) {
    const button = around(event, "button");
    if (!button) return;
    const { action, choice, value, off, option } = button.dataset;
    const isOn = (button.ariaChecked ?? button.ariaPressed) === "true";
    button.closest(".menu")?.removeAttribute("open");
    if (choice) this.#set(choice, isOn ? (off ?? value) : value);
    if (option) this.changeSettings({ [option]: String(!isOn) });
    if (action) this.actions[action]?.();
  }

  #bind() {
    /** @type {Record<string, any>} */
    const values = { ...this.state, ...(this.state.form?.query ?? this.state.settings) };
    for (const part of findAll("[data-when]", this.root)) {
      part.hidden = !holds(String(part.dataset.when), values);
    }
    for (const button of findAll("button:is([data-choice], [data-option])", this.root)) {
      const { choice = "", value, option } = button.dataset;
      const isOn = option
        ? (this.state.settings[option] ?? values[option]) === "true"
        : values[choice] === value;
      button[button.role === "switch" ? "ariaChecked" : "ariaPressed"] = String(isOn);
    }
  }
}
