import { Controls } from "../core/controls.mjs";
import { around, byId, findAll } from "../core/dom.mjs";
import { ask, forget, openQuestions } from "../core/questions.mjs";
import { visitSignal } from "../core/router.mjs";
import { holds, Store } from "../core/store.mjs";

/**
 * One visit to a page. The page's layout says what its elements are for:
 * - `data-action`: a button that runs one of `actions`;
 * - `data-choice` and `data-value`: a button that sets a key of the state, or with `data-off` toggles it;
 * - `data-option`: a switch for that setting, or the wrapper of its `data-control`;
 * - `data-when`: shown only while this `holds` for the settings and the state.
 * @template {PageState} State @extends {Store<State>}
 */
export class Page extends Store {
  /** @type {Page<any> | undefined} */
  static current;
  signal = visitSignal();
  /** @type {Pick<Controls, "set" | "isUsers">} */
  controls = new Controls(this.signal);
  /** @type {Record<string, () => unknown>} */
  actions = {};
  /** @type {Record<string, (value: any) => unknown>} by control, for those that are no setting */
  changes = {};

  /** @param {string} id of its element @param {Partial<State>} state The rest comes with answers. */
  constructor(id, state) {
    super(/** @type {State} */ ({ settings: {}, running: {}, ...state }));
    Page.current = this;
    this.root = byId(id);
    this.root.addEventListener("click", (event) => this.#press(event));
    this.listen("themechange", () => this.set("theme", {}));
    this.listen("work", () => {
      const all = [...openQuestions].map(([name, { progress }]) => [name, progress ?? {}]);
      this.set("running", Object.fromEntries(all));
    });
    this.#bind();
  }

  /** @param {Partial<State>} values An answer may still come after the visit. */
  update(values) {
    if (!this.signal.aborted) super.update(values);
  }

  /** @param {string} key @param {unknown} value */
  set(key, value) {
    this.update(/** @type {Partial<State>} */ ({ [key]: value }));
  }

  /** @param {string} type @param {(event: any) => unknown} listener on the window, for this visit */
  listen(type, listener) {
    window.addEventListener(type, listener, { signal: this.signal });
  }

  /** @param {Query} changes */
  changeSettings(changes) {
    this.set("settings", { ...this.state.settings, ...changes });
  }

  /** @param {string} words */
  fail(words) {
    this.set("error", words);
  }

  /** @type {typeof ask} */
  ask(name, question, handlers) {
    return ask(name, question, { error: (words) => this.fail(words), ...handlers });
  }

  /**
   * Keeps the state's `name` the answer to the question that follows from the state. It is null
   * while there is no question, and unless the last answer is to `stay`, until the next has come.
   * @param {keyof Answers} name @param {(state: State) => unknown} questionOf
   * @param {Handlers & {stay?: boolean}} [handlers]
   */
  follow(name, questionOf, handlers) {
    let asked = "";
    this.lead(async (state) => {
      const question = questionOf(state) || null;
      if (asked === JSON.stringify(question)) return;
      asked = JSON.stringify(question);
      if (!question || !handlers?.stay) this.set(name, null);
      if (question) this.set(name, await this.ask(name, question, handlers));
      else forget(name);
    });
  }

  /** @param {string} id @param {any} value as Dash reports it */
  controlChanged(id, value) {
    if (!this.controls.isUsers(id, value)) return;
    const option = findAll(`[data-control="${id}"]`)[0]?.dataset.option;
    if (option) this.changeSettings({ [option]: String(value ?? "").trim() });
    else this.changes[id]?.(value);
  }

  /** @param {Event} event */
  #press(event) {
    const button = around(event, "button");
    if (!button) return;
    const { action, choice, value, off, option } = button.dataset;
    const isOn = (button.ariaChecked ?? button.ariaPressed) === "true";
    button.closest(".menu")?.removeAttribute("open");
    if (choice) this.set(choice, isOn ? (off ?? value) : value);
    if (option) this.changeSettings({ [option]: String(!isOn) });
    if (action) this.actions[action]?.();
  }

  #bind() {
    const parts = findAll("[data-when]", this.root);
    const buttons = findAll("button:is([data-choice], [data-option])", this.root);
    this.watch((state) => {
      const { settings, form } = state;
      /** @param {string} name */
      const read = (name) => (form?.query ?? settings)[name] ?? Reflect.get(state, name);
      for (const part of parts)
        part.toggleAttribute("hidden", !holds(`${part.dataset.when}`, read));
      for (const button of buttons) {
        const { choice = "", value, option } = button.dataset;
        const isOn = option
          ? (settings[option] ?? read(option)) === "true"
          : read(choice) === value;
        button[button.role === "switch" ? "ariaChecked" : "ariaPressed"] = String(isOn);
      }
    });
  }
}
