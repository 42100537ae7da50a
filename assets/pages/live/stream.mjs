// The Live page's state, and the loop that asks the server for more slices.
import { openQuestions } from "../../core/questions.mjs";
import { addressOf, navigate, rememberAnalysis } from "../../core/router.mjs";
import { Workbench } from "../workbench.mjs";

const [TICK_MILLISECONDS, POLL_MILLISECONDS, MOST_SLICES_A_TICK] = [200, 300, 100];
const FOLLOWED = "/followed";
export const NO_REFERENCE = "/none";
const LOST = "The server had lost this stream, so it has begun again.";

/**
 * `frames[0]` belongs to slice `stream.first`; `read` is the number of the last alert that was
 * dismissed. The server knows the stream by `run`.
 * @typedef {BenchState & Omit<Advance, "slices"> & {run: string,
 *   stream: Stream | null, frames: Frame[], speed: string, read: number, lost: boolean}} LiveState
 */

export const NOTHING = {
  session: "",
  stream: null,
  frames: [],
  notes: [],
  alerts: [],
  trouble: "",
  ended: false,
  read: -1,
  lost: false,
};

/** @extends {Workbench<LiveState>} */
export class Live extends Workbench {
  #timer = 0;
  /** What the form says, which the server may have refused. */
  #asked = this.state.settings;

  get newest() {
    return (this.state.stream?.count ?? 0) - 1;
  }

  /** @param {Query} changes */
  changeSettings(changes) {
    const [settings, [[name, text]]] = [this.#asked, Object.entries(changes)];
    if (text === FOLLOWED) return navigate("/live?follow=1");
    if (name === "data") {
      rememberAnalysis(addressOf("", changes));
      return navigate(addressOf("/live", { follow: "0", ...changes }));
    }
    // A stream has its own value of some settings, beside the main page's.
    const key = `live-${name}` in settings ? `live-${name}` : name;
    const value = (text !== NO_REFERENCE && text) || (key === name ? "" : "auto");
    if (value === (settings[key] ?? "")) return;
    this.#asked = { ...settings, [key]: value };
    if (!isSame(this.#asked, this.state.settings)) return this.restart();
    this.update({ error: "" });
    this.#advance(0).then(() => this.#tick(0, performance.now()));
  }

  /** @param {string} error */
  fail(error) {
    this.update({ error, playing: false });
  }

  /** The stream so far goes on until the server has begun the new one. */
  async restart() {
    const run = crypto.getRandomValues(new Uint32Array(4)).join("-");
    const question = { query: this.#asked, run, replaces: this.state.run, want: 1 };
    const answer = await this.ask("live-advance", question, {
      error: (error) => {
        this.update({ error, playing: this.state.playing && !!this.state.run });
        this.#tick(0, performance.now());
      },
    });
    this.update({ ...NOTHING, run, playing: true, error: "" });
    this.#asked = answer.settings;
    this.#absorb(answer);
    this.#tick(0, performance.now());
  }

  /** Fetches the stream that the state names, as it was left. */
  async resume() {
    const { playing, t } = this.state;
    await this.#advance(0);
    if (playing) this.#tick(1, performance.now());
    else this.moveTo(t);
  }

  /** A stream that has ended plays the slices that it has. */
  play() {
    const { run, stream, ended, t } = this.state;
    if (!run) return this.restart();
    const from = !ended ? this.newest : t < this.newest ? t : stream?.first;
    this.update({ playing: true, error: "", ...(stream && { t: from }) });
    this.#tick(ended ? 0 : 1, performance.now());
  }

  /** @param {number} t Looking at a slice pauses the stream. */
  moveTo(t) {
    const { stream } = this.state;
    if (!stream) return;
    this.update({ playing: false, t: Math.max(stream.first, Math.min(this.newest, t)) });
    this.controls.set("live-time", { value: this.state.t }); // The slider runs past the newest.
  }

  /** @param {number} by Going past the newest slice asks for another. */
  async step(by) {
    const wanted = this.state.t + by;
    this.moveTo(wanted);
    if (wanted !== this.newest + 1 || this.state.ended || openQuestions.has("live-advance")) return;
    await this.#advance(1);
    this.moveTo(wanted);
  }

  /**
   * A replay asks for the slices that have fallen due. What a slow solver cannot make up is let go.
   * @param {number} owed slices @param {number} since
   */
  async #tick(owed, since) {
    clearTimeout(this.#timer);
    const [{ playing, settings, speed, stream, ended, t }, now] = [this.state, performance.now()];
    if (this.signal.aborted || !playing) return;
    const rate = speed === "real" ? 1 / (stream?.sliceSeconds ?? 1) : Number(speed);
    let [due, pause] = [Math.min(owed + (rate * (now - since)) / 1000, 1 + rate), 20];
    if (ended) {
      const next = Math.min(t + Math.floor(due), this.newest);
      this.update({ t: next, playing: next < this.newest });
      due %= 1;
    } else if (settings.follow === "1" && !openQuestions.has("live-advance")) {
      await this.#advance(MOST_SLICES_A_TICK);
      pause = this.state.behind ? 0 : POLL_MILLISECONDS;
    } else if (due >= 1 && !openQuestions.has("live-advance")) {
      await this.#advance(Math.floor(due));
      [due, pause] = [due % 1, now + TICK_MILLISECONDS - performance.now()];
    }
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#tick(due, now), pause);
  }

  /** @param {number} want slices */
  async #advance(want) {
    const { settings: query, run, session } = this.state;
    const question = { query, run, session, have: this.newest + 1, want };
    this.#absorb(await this.ask("live-advance", question));
  }

  /** @param {Advance} answer */
  #absorb({ slices, settings, ...news }) {
    // It may come together with the answer that leaves the page, whose address must stand.
    if (this.signal.aborted) return;
    const { session } = this.state;
    if (news.session !== session) this.update({ ...NOTHING, settings, lost: Boolean(session) });
    // Only settings that the server has accepted are worth a reload.
    const address = addressOf("/live", settings);
    if (address !== location.pathname + location.search) history.replaceState({}, "", address);
    if (slices) this.update(withSlices(this.state, slices));
    const notes = this.state.lost ? [LOST, ...news.notes] : news.notes;
    this.update({ ...news, notes, playing: this.state.playing && !news.ended });
  }
}

/** @param {Query} one @param {Query} other */
export const isSame = (one, other) =>
  Object.keys({ ...one, ...other }).every((key) => (one[key] ?? "") === (other[key] ?? ""));

/** @param {LiveState} old @param {Stream} stream its latest frames revise or follow the old ones */
export function withSlices(old, stream) {
  const first = old.stream?.first ?? stream.first;
  const kept = old.frames.slice(stream.first - first, stream.revisedFrom - first);
  const cast = stream.nodes ? { nodes: stream.nodes, gutter: stream.gutter } : old.cast;
  const t = old.playing || !old.stream ? stream.count - 1 : Math.max(old.t, stream.first);
  const frames = [...kept, ...stream.frames];
  return { stream, clock: stream, charts: stream.charts, cast, t, frames };
}
