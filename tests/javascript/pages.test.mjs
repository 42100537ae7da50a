import assert from "node:assert/strict";
import { test } from "node:test";
import { readView } from "../../assets/core/address.mjs";
import { carriedOver } from "../../assets/pages/explore/analysis.mjs";
import { Frames } from "../../assets/pages/explore/frames.mjs";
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

test("a repeated frame is the same slice, and one outside the blocks is missing", () => {
  const block = { first: 2, frames: [{ pairs: [1], weights: [0.3], total: 1 }, null] };
  const frames = new Frames({ block, blockLength: 2 }, cast);
  assert.equal(frames.at(2).edges[0].weight, 0.3);
  assert.equal(frames.at(2), frames.at(3));
  assert.equal(frames.at(1), null);
});

test("a stream drops its oldest frames, revises its latest, and leaves a paused cursor", () => {
  const paused = { stream: { first: 0 }, frames: ["a", "b", "c"], t: 1, playing: false };
  const news = { first: 1, revisedFrom: 2, count: 4, frames: ["C", "D"] };
  const { frames, t } = withSlices(paused, news);
  assert.deepEqual([frames, t], [["b", "C", "D"], 1]);
  assert.equal(withSlices({ ...paused, playing: true }, news).t, 3);
});
