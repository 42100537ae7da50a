import assert from "node:assert/strict";
import { test } from "node:test";
import { readSettings, readView, writeAddress } from "../../assets/core/address.mjs";
import { Controls } from "../../assets/core/controls.mjs";
import { difference, edgeName, isChosen, sliceOf } from "../../assets/core/edges.mjs";
import { ask, forget } from "../../assets/core/questions.mjs";
import { listAsRecent, recentAnalyses, workAt } from "../../assets/core/recent.mjs";
import { holds, Store } from "../../assets/core/store.mjs";
import { count, plain, signed, withDecimalPoint } from "../../assets/core/words.mjs";

const written = [];
const beacons = [];
const replies = [];
const tick = () => new Promise((resolve) => setTimeout(resolve));
globalThis.fetch = () =>
  new Promise((resolve) => replies.push((data) => resolve({ ok: true, json: () => data })));
globalThis.dispatchEvent = () => {};
globalThis.dash_clientside = { set_props: (id, props) => written.push([id, props]) };
globalThis.requestAnimationFrame = () => {};
globalThis.document = { getElementById: () => ({ dataset: { tab: "T" } }) };
navigator.sendBeacon = (_, body) => beacons.push(JSON.parse(body));

test("an address comes back as it was written, with a setting that no script names", () => {
  const search = "?data=car&brand-new=7&view=matrix&t=12&pins=1,4&edge=2,3,1&span=-1.5,9";
  assert.deepEqual(readSettings(search), { data: "car", "brand-new": "7" });
  assert.equal(writeAddress(readSettings(search), readView(search)), search);
});

test("nonsense in an address gives the defaults", () => {
  const odd = "?t=-1&node=x&edge=1,2&pins=a&view=<b>&span=9,1&edges=7";
  assert.deepEqual(readView(odd), readView(""));
});

test("a watcher runs at once, and then only when what it read has changed", () => {
  const [store, seen] = [new Store({ a: 1, b: 1, c: 1 }), []];
  store.watch(({ a }) => seen.push([a, store.state.b]), "c");
  for (const values of [{ b: 2 }, { a: 1 }, { a: 3, b: 4 }, { c: 2 }]) store.update(values);
  assert.deepEqual(seen.flat(), [1, 1, 3, 4, 3, 4]);
});

test("a watcher never sees a derived value that is out of date", () => {
  const [store, seen] = [new Store({ a: 1 }), []];
  store.watch(({ a, twice }) => seen.push([a, twice]));
  store.derive({ twice: ({ a }) => 2 * a });
  store.watch(({ a }) => a === 2 && store.update({ a: 3 }));
  store.update({ a: 2 });
  assert.deepEqual(seen.slice(1).flat(), [1, 2, 2, 4, 3, 6]);
});

test("conditions compare, list and negate, and fail on a value that is not known yet", () => {
  const values = { lags: "0", view: "change", playing: false, finding: { type: "tie" } };
  const held = ["lags=0", "view=network,change", "!playing", "finding.type=tie"];
  for (const condition of [...held, "lags!=0", "playing", "x!=0", "x.type"])
    assert.equal(
      holds(condition, (name) => values[name]),
      held.includes(condition),
      condition,
    );
});

test("a frame unpacks to edges with their lags", () => {
  const nodes = ["a", "b", "c"].map((name) => ({ name }));
  const { edges } = sliceOf({ pairs: [1, 9 + 2 * 3], weights: [0.5, -0.2], total: 2 }, { nodes });
  assert.equal(edges.map((edge) => edgeName(edge, nodes)).join(), "a – b,c → a (lag 1)");
  assert.equal(edges.filter((edge) => isChosen(edge, { node: 2 }))[0].weight, -0.2);
});

test("the largest change is drawn widest", () => {
  const edges = [
    { before: 0.1, after: 0.6, change: "stronger" },
    { before: 0, after: 0.05, change: "appeared" },
  ];
  const [large, small] = difference({ edges, total: 2 }).edges;
  assert.ok(large.strength > small.strength && small.strength > 0);
  assert.equal(small.kind, "appeared");
});

test("a change keeps its edge's sign, whichever way it goes", () => {
  const edges = [
    { before: -0.5, after: -0.1 },
    { before: 0.1, after: 0.4 },
  ];
  const drawn = difference({ edges, total: 2 }).edges;
  assert.deepEqual(
    drawn.flatMap(({ weight, kind }) => [Math.sign(weight), kind]),
    [-1, "weaker", 1, "stronger"],
  );
});

test("words", () => {
  assert.deepEqual([count(1, "edge"), count(1200, "edge")], ["1 edge", "1,200 edges"]);
  assert.equal(signed(-0.25), "−0.250");
  assert.equal(plain("<b>$"), "&#60;b&#62;&#36;");
  assert.deepEqual(["0,125", "2,5", "1,000"].map(withDecimalPoint), ["0.125", "2.5", "1,000"]);
});

test("a question is repeated while it runs, and only the newest is answered", async () => {
  const heard = [];
  ask("analysis", {}, { isUrgent: true }).then(() => heard.push("old"));
  await tick();
  const running = ({ fraction }) => heard.push(fraction);
  const answer = ask("analysis", {}, { running, isUrgent: true });
  for (const reply of [{ answer: 1 }, { running: { fraction: 0.5 } }, { answer: 2 }]) {
    await tick();
    replies.shift()(reply);
  }
  assert.deepEqual([await answer, heard], [2, [0.5]]);
});

test("the server hears of a question that is given up, and of no other", () => {
  ask("auto", {});
  forget("auto", "baselines");
  assert.deepEqual(beacons, [{ tab: "T", question: "auto" }]);
});

test("late echoes of what was written are not taken for the user's doing", () => {
  const controls = new Controls(new AbortController().signal);
  for (const value of [1, 2, 3]) {
    controls.set("slider", { value });
    controls.flush();
  }
  const users = [1, 2, 3, 2].map((value) => controls.isUsers("slider", value));
  assert.deepEqual(users, [false, false, false, true]);
});

test("Recent goes on with an older release's entry, and gives up glances before work", () => {
  let kept = JSON.stringify([{ data: "k", search: "?data=k~m&lam=0.3&t=4", title: "x", time: 7 }]);
  globalThis.localStorage = { getItem: () => kept, setItem: (_, text) => (kept = text) };
  listAsRecent(workAt("?lam=0.3&data=k%7Em&t=4"), "?data=k~m&lam=0.4&t=4", { title: "x" });
  assert.equal(recentAnalyses().length, 1);
  for (let t = 0; t < 30; t++) listAsRecent(100 + t, `?data=k&t=${t}`, { title: "x" });
  assert.equal(recentAnalyses().length, 20);
  assert.equal(recentAnalyses().at(-1).search, "?data=k~m&lam=0.4&t=4");
});
