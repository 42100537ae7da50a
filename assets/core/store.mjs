/**
 * What a page shows. A watcher runs again whenever a value that it read from its first argument has
 * changed. What it reads from the store's own `state` does not count.
 * @template {object} State
 */
export class Store {
  /** @type {{action: Watcher<State>, seen?: Partial<State>}[]} */
  #watchers = [];
  #leading = 0;
  #isBusy = false;

  /** @param {State} state */
  constructor(state) {
    this.state = state;
  }

  /** @param {Watcher<State>} action @param {(keyof State)[]} also run it again, though it reads none */
  watch(action, ...also) {
    const read = (/** @type {State} */ state) => also.map((key) => state[key]);
    this.#watchers.push({ action: (state, was) => read(state) && action(state, was) });
    this.update({});
  }

  /** @param {Watcher<State>} action runs before all that `watch`, so that none sees half a change */
  lead(action) {
    this.#watchers.splice(this.#leading++, 0, { action });
    this.update({});
  }

  /** @param {Formulas<State>} formulas of values that follow from others, each after those it reads */
  derive(formulas) {
    for (const [key, formula] of Object.entries(formulas))
      this.lead((state) => Object.assign(this.state, { [key]: formula(state) }));
  }

  /** @param {Partial<State>} values */
  update(values) {
    Object.assign(this.state, values);
    if (this.#isBusy) return;
    this.#isBusy = true;
    try {
      while (this.#runNext());
    } finally {
      this.#isBusy = false;
    }
  }

  #runNext() {
    const state = /** @type {any} */ (this.state);
    const stale = this.#watchers.find(
      ({ seen }) => !seen || Object.entries(seen).some(([key, old]) => !Object.is(state[key], old)),
    );
    if (!stale) return false;
    const [was, seen] = [stale.seen ?? {}, /** @type {any} */ ({})];
    stale.seen = seen;
    stale.action(new Proxy(state, { get: (_, key) => (seen[key] = state[key]) }), was);
    return true;
  }
}

/**
 * Conditions are `playing`, `!playing`, `view=network,change`, `lags!=0` or `finding.type=tie`.
 * @param {string} condition @param {(name: string) => any} read
 */
export function holds(condition, read) {
  const [path, wanted] = condition.replace("!", "").split("=");
  const [name, ...parts] = path.split(".");
  const value = parts.reduce((whole, part) => whole?.[part], read(name));
  if (wanted != null && value == null) return false;
  const matches = wanted == null ? Boolean(value) : wanted.split(",").includes(String(value));
  return matches !== condition.includes("!");
}
