/** @template State @typedef {(state: State, changed: Set<keyof State>) => unknown} Watcher */

/** @template {object} State What a page shows. Its parts `watch` it, and `update` it. */
export class Store {
  /** @type {{keys: (keyof State)[] | null, action: Watcher<State>}[]} */
  #watchers = [];

  /** @param {State} state */
  constructor(state) {
    this.state = state;
  }

  /**
   * Calls `action` now, and after any of `keys` has changed; with null, after any change at all.
   * @param {(keyof State)[] | null} keys @param {Watcher<State>} action
   */
  watch(keys, action) {
    this.#watchers.push({ keys, action });
    action(this.state, new Set(keys));
  }

  /** @param {Partial<State>} values */
  update(values) {
    const named = /** @type {(keyof State)[]} */ (Object.keys(values));
    const changed = new Set(named.filter((key) => this.state[key] !== values[key]));
    Object.assign(this.state, values);
    for (const { keys, action } of [...this.#watchers]) {
      if ((keys ?? named).some((key) => changed.has(key))) action(this.state, changed);
    }
  }
}

/**
 * Conditions are `playing`, `!playing`, `view=network,change` or `lags!=0`.
 * @param {string} condition @param {Record<string, unknown>} values
 */
export function holds(condition, values) {
  const [name, wanted] = condition.replace("!", "").split("=");
  const value = values[name];
  if (wanted != null && value == null) return false;
  const matches = wanted == null ? Boolean(value) : wanted.split(",").includes(String(value));
  return matches !== condition.includes("!");
}
