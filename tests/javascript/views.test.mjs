import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { eventAt, listed, litBy } from "../../assets/views/events.mjs";
import { seatedEdges, seating } from "../../assets/views/groups.mjs";
import { fullScale, matrixFigure } from "../../assets/views/matrix.mjs";
import { placeLabels } from "../../assets/views/network-labels.mjs";
import { nearest } from "../../assets/views/score-map.mjs";
import { tallestNear } from "../../assets/views/time-plots.mjs";

test("views know nothing of Dash, the server or the pages", () => {
  const folder = new URL("../../assets/views/", import.meta.url);
  for (const name of readdirSync(folder)) {
    const source = readFileSync(new URL(name, folder), "utf8");
    assert.doesNotMatch(source, /dash_|\.\.\/pages|core\/(questions|router|controls)/, name);
  }
});

test("a crowded label changes sides, and the least important gives way", () => {
  const label = { x: 50, y: 20, half: 15 };
  assert.deepEqual(placeLabels([label, label, label], 100, Infinity), [-1, 1, 0]);
  assert.deepEqual(placeLabels([label, { ...label, x: 300 }], 100, 1), [-1, 0]);
  assert.deepEqual(placeLabels([{ ...label, side: 1 }, label], 100, Infinity), [1, -1]);
  assert.deepEqual(placeLabels([label, { ...label, y: 7 }], 100, Infinity, [], 4), [-1, 0]);
});

test("a click takes a spike within five pixels, and none further off", () => {
  const pixel = (index) => 2 * index;
  assert.equal(tallestNear([0, 0, 3, 0, 0, 9], pixel, 0), 2);
});

test("the matrix follows the order of the cast, and a lagged edge fills one cell", () => {
  const cast = { nodes: ["a", "b", "c"].map((name) => ({ name })), gutter: 56 };
  const edges = [
    { source: 0, target: 1, lag: 0, weight: 0.5 },
    { source: 2, target: 1, lag: 1, weight: -0.2 },
  ];
  const [{ z }] = matrixFigure(edges, cast, { order: [2, 0, 1] }, { layout: {} }).data;
  assert.deepEqual(z.flat(), [null, null, -0.2, null, null, 0.5, null, 0.5, null]);
});

test("settings far off the map have no nearest cell", () => {
  const cells = [0.1, 0.2].map((lam) => ({ lam, beta: 1 }));
  assert.equal(nearest(cells, { lam: "0.18", beta: "1.2" }), cells[1]);
  assert.equal(nearest(cells, { lam: "5", beta: "1" }), null);
});

test("the matrix's scale fits faint edges, and ignores one strong one", () => {
  const faint = Array(20).fill({ weight: -0.04 });
  assert.equal(fullScale([{ weight: 0.9 }, ...faint]), 0.05);
});

test("a folded group takes over its members' edges, but for those within it", () => {
  const nodes = ["a", "b", "c"].map((name, x) => ({ name, x, y: 0 }));
  const folded = seating(nodes, { names: ["ab", "c"], members: [0, 0, 1] }, [0]);
  assert.deepEqual([folded.seatOf, folded.seats[0].home], [[0, 0, 1], { x: 0.5, y: 0 }]);
  const edges = [
    [0, 1],
    [0, 2],
    [1, 2],
  ].map(([source, target]) => ({ source, target, lag: 0, weight: 0.25 }));
  const [only, ...others] = seatedEdges(edges, folded).values();
  assert.deepEqual([only.weight, only.bundled, others], [0.5, 2, []]);
});

test("a spike is backed by an event that begins or ends in it", () => {
  const events = [{ t: 5, last: 20 }];
  const found = [4, 10, 19].map((before) => eventAt({ before, after: before + 2 }, events));
  assert.deepEqual(found, [0, null, 0]);
});

test("the list keeps to three shocks, a mended one and the chosen one, in either order", () => {
  const shocks = [9, 8, 7, 6, 5, 4].map((position) => ({ type: "shock", position }));
  const findings = [{ type: "tie", position: 7.5 }, ...shocks];
  findings[5].mended = "a";
  const view = { type: "all", signal: null, order: "rank", event: 6 };
  assert.deepEqual(listed(findings, view), [0, 1, 2, 3, 5, 6]);
  assert.deepEqual(listed(findings, { ...view, shocksLead: true }), [1, 2, 3, 5, 6, 0]);
  assert.deepEqual(listed(findings, { ...view, order: "time" }), [6, 5, 3, 0, 2, 1]);
  assert.deepEqual(listed(findings, { ...view, type: "shock" }), [1, 2, 3, 4, 5, 6]);
});

test("an event of most signals lights its pair and its three leaders", () => {
  const event = { nodes: [...Array(12).keys()], link: { source: 1, target: 9 } };
  assert.deepEqual(litBy(event, { nodes: Array(20) }), [1, 9, 0, 2]);
});
