// The Live page's state, and the loop that asks the server for more slices.
import { forget, openQuestions } from "../../core/questions.mjs";
import { addressOf, navigate, rememberAnalysis } from "../../core/router.mjs";
import { Workbench } from "../workbench.mjs";

const [TICK_MILLISECONDS, POLL_MILLISECONDS, MOST_SLICES_A_TICK] = [200, 300, 100];
const FOLLOWED = "/followed";
const LOST = "The server had lost this stream, so it has begun again.";

/**
 * `frames[0]` belongs to slice `stream.first`; `read` raised the last alert that was dismissed.
 * @typedef {import("../workbench.mjs").BenchState & Omit<Advance, "slices"> & {run: string,
 *   stream: Stream | null, frames: Frame[], speed: string, read: number, lost: boolean,
 *   progress: Progress | null}} LiveState
 */

const NOTHING = {
  session: "",
  stream: null,
  frames: [],
  notes: [],
  ended: false,
  read: -1,
  lost: false,
};

/** @extends {Workbench<LiveState>} */
export class Live extends Workbench {
  #timer = 0;

  get newest() {
    return (this.state.stream?.count ?? 0) - 1;
  }

  /** @param {Query} changes */
  changeSettings(changes) {
    const [{ settings }, [[name, text]]] = [this.state, Object.entries(changes)];
    if (text === FOLLOWED) return navigate("/live?follow=1");
    if (name === "data") {
      rememberAnalysis(addressOf("", changes));
      return navigate(addressOf("/live", { follow: "0", ...changes }));
    }
    // A stream has its own value of some settings, beside the main page's.
    const key = `live-${name}` in settings ? `live-${name}` : name;
    const value = text || (key === name ? "" : "auto");
    if (value !== (settings[key] ?? "")) this.restart({ ...settings, [key]: value });
  }

  /** @param {string} error */
  fail(error) {
    this.update({ error, playing: false, progress: null });
  }

  restart(settings = this.state.settings) {
    forget("live-advance");
    this.update({ ...NOTHING, settings, run: Math.random().toString(36) });
    this.play();
  }

  play() {
    if (this.state.ended) this.restart();
    else {
      this.update({ playing: true, error: "", ...(this.state.stream && { t: this.newest }) });
      this.#tick(1, performance.now());
    }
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
    const [{ playing, settings, speed, stream }, now] = [this.state, performance.now()];
    if (this.signal.aborted || !playing) return;
    const rate = speed === "real" ? 1 / (stream?.sliceSeconds ?? 1) : Number(speed);
    let [due, pause] = [Math.min(owed + (rate * (now - since)) / 1000, 1 + rate), 20];
    if (settings.follow === "1" && !openQuestions.has("live-advance")) {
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
    const { slices, ...news } = await this.ask("live-advance", question, {
      running: (progress) => this.update({ progress }),
    });
    if (news.session !== session) {
      this.update({ ...NOTHING, lost: Boolean(session) });
      // Only settings that the server has accepted are worth a reload.
      history.replaceState({}, "", addressOf("/live", query));
    }
    if (slices) this.update(withSlices(this.state, slices));
    const notes = this.state.lost ? [LOST, ...news.notes] : news.notes;
    this.update({ ...news, notes, playing: this.state.playing && !news.ended, progress: null });
  }
}

/** @param {LiveState} old @param {Stream} stream its latest frames revise or follow the old ones */
export function withSlices(old, stream) {
  const first = old.stream?.first ?? stream.first;
  const kept = old.frames.slice(stream.first - first, stream.revisedFrom - first);
  const cast = stream.nodes ? { nodes: stream.nodes, gutter: stream.gutter } : old.cast;
  const t = old.playing || !old.stream ? stream.count - 1 : Math.max(old.t, stream.first);
  const frames = [...kept, ...stream.frames];
  return { stream, clock: stream, charts: stream.charts, cast, t, frames, picture: null };
}
