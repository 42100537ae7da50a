// The edges of each slice. They come in blocks, so that moving in time rarely needs the server.
import { afterPause } from "../../core/dom.mjs";
import { difference, sliceOf } from "../../core/edges.mjs";
import { forget, openQuestions } from "../../core/questions.mjs";

const KEPT_BLOCKS = 12;

/** @param {Frame} [frame] */
const isWhole = (frame) => frame && frame.pairs.length === frame.total;

export class Frames {
  /** @type {Map<number, Frame[]>} */
  #blocks = new Map();
  /** @type {Record<number, Frame>} with every edge, for the few slices on show */
  whole = {};
  /** @type {[Frame, Slice] | undefined} */
  #unpacked;

  /** @param {Pick<Analysis, "block" | "blockLength">} result @param {Cast} cast */
  constructor({ block, blockLength }, cast) {
    this.length = blockLength;
    this.signals = cast.nodes.length;
    this.add(block);
  }

  /** @param {Block} block */
  add({ first, frames }) {
    for (const index of frames.keys()) frames[index] ??= frames[index - 1];
    this.#blocks.set(first, /** @type {Frame[]} */ (frames));
    if (this.#blocks.size > KEPT_BLOCKS) this.#blocks.delete([...this.#blocks.keys()][0]);
  }

  /** @param {number} t */
  inBlock(t) {
    return this.#blocks.get(t - (t % this.length))?.[t % this.length];
  }

  /** @param {number} t Null on its way; the same object while nothing changes. */
  at(t) {
    const frame = this.whole[t] ?? this.inBlock(t);
    if (!frame) return null;
    if (this.#unpacked?.[0] !== frame) this.#unpacked = [frame, sliceOf(frame, this.signals)];
    return this.#unpacked[1];
  }
}

/** @param {Explore} page */
export function fetchFrames(page) {
  page.watch(
    ["frames", "fetched", "t", "moment", "sketch", "view", "pooled", "finding"],
    async (state) => {
      const { t, clock, frames, moment, sketch, view, pooled, finding } = state;
      // The other views set the slice against networks of the old result.
      const provisional = sketch?.t === t && !moment && ["network", "matrix"].includes(view);
      const slice = provisional ? sliceOf(sketch.frame, frames.signals) : (moment ?? frames.at(t));
      // While an incident lasts, what matters is which of the normal edges have given way.
      const lasts =
        finding &&
        finding.t <= t &&
        t <= Number(finding.last) &&
        view !== "compare" &&
        view !== "change";
      const normal = lasts && finding.frame && sliceOf(finding.frame, frames.signals);
      const own = pooled || normal;
      page.update({
        slice: own || slice,
        provisional: provisional && !own,
        normalShown: Boolean(normal),
      });
      // The block under the cursor, then the one after it.
      const near = [t, t + Math.ceil(frames.length / 2)];
      const wanted = near.find((slice) => slice < clock.labels.length && !frames.inBlock(slice));
      if (wanted == null || openQuestions.has("frames")) return;
      frames.add(await page.ask("frames", { t: wanted }));
      page.update({ fetched: {} });
    },
  );

  // A dense slice comes with its strongest edges only. The rest follow once the cursor rests.
  async function fetchWhole() {
    const { t, pins, frames, playing, view, node, edge, edgeLimit } = page.state;
    if (playing || !(view === "matrix" || node != null || edge || edgeLimit === Infinity)) return;
    const slices = [t, ...pins].filter((slice) => !isWhole(frames.inBlock(slice)));
    if (slices.every((slice) => frames.whole[slice])) return;
    frames.whole = await page.ask("whole-frames", { slices });
    page.update({ fetched: {} });
  }
  const later = afterPause(250, fetchWhole, page.signal);
  page.watch(["frames", "t", "pins", "playing", "view", "node", "edge", "edgeLimit"], later);

  page.watch(["frames", "t", "view", "panel", "pins", "periods", "regime"], async (state) => {
    const { t, view, panel, pins, change, frames } = state;
    const showsChange = view === "change" || (view === "compare" && !pins.length);
    const hasChange = showsChange || panel === "change" || state.periods.length === 2;
    page.update({ showsChange, hasChange, change: change?.t === t ? change : null });
    const isTaken = state.periods.length === 2 || (state.regime.length && showsChange);
    if (page.state.change || isTaken || !hasChange) return forget("change");
    const answer = await page.ask("change", { t });
    const sides = answer.frames.map((frame) => sliceOf(frame, frames.signals));
    page.update({ change: { ...answer, sides, difference: difference(answer) } });
  });
}
