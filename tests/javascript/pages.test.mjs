import assert from "node:assert/strict";
import { test } from "node:test";
import { readView } from "../../assets/core/address.mjs";
import { unpacked } from "../../assets/core/edges.mjs";
import { carriedOver } from "../../assets/pages/explore/analysis.mjs";
import { withSlices } from "../../assets/pages/live/stream.mjs";

const cast = { nodes: [{}, {}, {}] };
const query = { data: "car", lags: "0" };
const old = { ...readView("?t=3&pins=2,3&node=1&edge=0,1,1"), cast, result: { query } };
old.clock = { positions: [0, 1, 2, 3, 4] };

test("a longer window keeps the time, and an edge goes with its lag", () => {
  const { t, pins, node, edge } = carriedOver(old, query, cast, { positions: [0, 2, 4] });
  assert.deepEqual([t, pins, node, edge], [1, [1], 1, null]);
});

test("another data set keeps no time or selection", () => {
  const { t, pins, node } = carriedOver(old, { data: "stocks" }, cast, old.clock);
  assert.deepEqual([t, pins, node], [0, [], null]);
});

test("a repeated frame is the same object, and a block holds only its own slices", () => {
  const block = { first: 2, frames: [{ pairs: [1], weights: [0.3], total: 1 }, null] };
  const frames = new Map(unpacked(block));
  assert.equal(frames.get(2).weights[0], 0.3);
  assert.equal(frames.get(2), frames.get(3));
  assert.deepEqual([...frames.keys()], [2, 3]);
});

test("a stream drops its oldest frames, revises its latest, and leaves a paused cursor", () => {
  const paused = { stream: { first: 0 }, frames: ["a", "b", "c"], t: 1, playing: false };
  const news = { first: 1, revisedFrom: 2, count: 4, frames: ["C", "D"] };
  const { frames, t } = withSlices(paused, news);
  assert.deepEqual([frames, t], [["b", "C", "D"], 1]);
  assert.equal(withSlices({ ...paused, playing: true }, news).t, 3);
});
