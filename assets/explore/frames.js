// The edges of each slice. They come in blocks, so that moving in time rarely needs the server.
{
  const page = tvgl.explore;
  const KEPT_BLOCKS = 12;
  let blocks = new Map();
  let whole = {};
  let signals = 0;

  page.storeFrames = ({ first, frames }, cast, isNewResult) => {
    if (isNewResult) [blocks, whole, signals] = [new Map(), {}, cast.nodes.length];
    frames.forEach((frame, index) => (frames[index] = frame ?? frames[index - 1]));
    blocks.set(first, frames);
    if (blocks.size > KEPT_BLOCKS) blocks.delete(blocks.keys().next().value);
  };

  const firstOfBlock = (t) => t - (t % page.state.result.blockLength);

  const frameAt = (t) => whole[t] ?? blocks.get(firstOfBlock(t))?.[t - firstOfBlock(t)];

  let unpacked = {};
  page.sliceOf = (frame) => {
    if (unpacked.frame !== frame) unpacked = { frame, edges: tvgl.edgesOf(frame, signals) };
    return { edges: unpacked.edges, total: frame.total };
  };

  // {edges, total} of slice `t`, or null while that is on its way.
  page.sliceAt = (t) => (frameAt(t) ? page.sliceOf(frameAt(t)) : null);

  // The same for the cursor, which may stand at a moment between two slices.
  page.currentSlice = () => page.state.moment ?? page.sliceAt(page.state.t);

  const announce = () => page.update({ frames: {} });

  // Fetches the block under the cursor, then the one after it.
  function fetchBlocks({ t, clock, cast, result }) {
    const wanted = [t, t + Math.ceil(result.blockLength / 2)].find(
      (slice) => slice < clock.labels.length && !blocks.has(firstOfBlock(slice)),
    );
    if (wanted == null || tvgl.openQuestions.has("frames")) return;
    page.ask("frames", { t: wanted }, (block) => {
      page.storeFrames(block, cast, false);
      announce();
    });
  }

  // A dense slice comes with its strongest edges only. The rest are fetched once the cursor rests,
  // if anything shows them.
  const fetchWhole = tvgl.afterPause(250, () => {
    const { t, pins, result, playing, view, node, edge } = page.state;
    const showsAll = () => view === "matrix" || node != null || edge || page.drawsAllEdges();
    if (!result || playing || !showsAll()) return;
    const isPartial = (frame) => !frame || frame.pairs.length < frame.total;
    const slices = [t, ...pins].filter((slice) => whole[slice] || isPartial(frameAt(slice)));
    if (slices.every((slice) => whole[slice])) return;
    page.ask("whole-frames", { slices }, (answer) => {
      whole = answer;
      announce();
    });
  });

  page.watch(["result", "t", "frames"], fetchBlocks);
  page.watch(["result", "t", "pins", "playing", "view", "node", "edge", "edges"], fetchWhole);
}
