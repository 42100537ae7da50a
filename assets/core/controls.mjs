import { painted } from "./dom.mjs";

/** Writes to Dash's controls, and tells the user's changes from the echoes of its own. */
export class Controls {
  /** @type {Record<string, Record<string, unknown>>} */
  #known = {};
  /** @type {Record<string, Record<string, unknown>>} */
  #waiting = {};
  /** @type {Record<string, unknown[]>} */
  #echoes = {};

  /** @param {AbortSignal} signal aborted once the controls have left the page */
  constructor(signal) {
    this.signal = signal;
  }

  /** @param {string} id @param {object} props written once the picture has been painted */
  set(id, props) {
    if (!Object.keys(this.#waiting).length)
      painted().then(() => this.signal.aborted || this.flush());
    this.#waiting[id] = { ...this.#waiting[id], ...props };
  }

  flush() {
    for (const [id, props] of Object.entries(this.#waiting)) {
      const fresh = Object.entries(props).filter(
        ([name, value]) => JSON.stringify(value) !== JSON.stringify(this.#known[id]?.[name]),
      );
      if (!fresh.length) continue;
      if (fresh.some(([name]) => name === "value"))
        this.#echoes[id] = [...(this.#echoes[id] ?? []), props.value];
      this.#known[id] = { ...this.#known[id], ...props };
      dash_clientside.set_props(id, Object.fromEntries(fresh));
    }
    this.#waiting = {};
  }

  /** @param {string} id @param {unknown} value Dash also reports what was written, at times late. */
  isUsers(id, value) {
    const echoes = this.#echoes[id] ?? [];
    const isEcho = value === this.#known[id]?.value || echoes.includes(value);
    this.#echoes[id] = isEcho ? echoes.slice(echoes.lastIndexOf(value) + 1) : [];
    if (isEcho) return false;
    this.#known[id] = { ...this.#known[id], value };
    delete this.#waiting[id]?.value;
    return true;
  }
}
