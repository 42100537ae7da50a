// The data that the server sends and the views draw. Nodes and slices go by number.

type Query = Record<string, string>;
/** A stretch of the time axis: milliseconds for dates, else the table's own numbers. */
type Span = [number, number];
type Band = [Span, name: string];
type Figure = { data: any[]; layout: any };
type Charts = { deviation: Figure; heatmap: Figure };
/** The network of slice `t`, and its nodes if they are new. From a running solve, it is rough. */
type Sketch = { t: number; frame: Frame; cast?: FullCast };
type Progress = { fraction?: number; message?: string; sketch?: Sketch };
type Handlers = {
  running?: (progress: Progress) => void;
  error?: (words: string) => void;
  isUrgent?: boolean; // sent without waiting for the page to be painted
};
/** One that `isPassing` goes once the user moves on. The `remedy` is a button. */
type Notice = {
  words: string;
  kind?: string;
  remedy?: [string, () => unknown];
  isPassing?: boolean;
};

type Link = { source: number; target: number; lag: number };
/** `kind` and `strength` overrule the colour and the width that the weight would give. */
type Edge = Link & {
  weight: number;
  kind?: string;
  strength?: number;
  words?: string;
  test?: Test;
};
/** The 95% interval of an edge's partial correlation, and its q-value. Only a guided fit has them. */
type Test = Record<"low" | "high" | "q", number>;
/** A net correlation comes with the plain one, as `raw_before` and `raw_after`. */
type ChangedEdge = Link &
  Record<"before" | "after", number> & { change?: string; raw_before?: number; raw_after?: number };
/** The strongest edges of a network, packed by tvgl/figures/elements.py, and how many it has. */
type Frame = {
  pairs: number[];
  weights: number[];
  total: number;
  tests?: Record<keyof Test, number[]>;
  /** So many of the first edges no longer hold. */
  broken?: number;
};
type Slice = { edges: Edge[]; total: number };
/** A null frame repeats the one before it. */
type Block = { first: number; frames: (Frame | null)[] };
type Choice = { node?: number | null; edge?: Link | null; group?: number };

/** In the unit square. */
type Place = { x: number; y: number };
type Signal = Place & { name: string; title?: string };
/** Where each node lies, and their order in the matrix. The grouping "none" has no groups. */
type Grouping = { places: Place[]; order: number[]; names?: string[]; members?: number[] };
/** `gutter` is the plots' left margin, in pixels. */
type Cast = { nodes: Signal[]; gutter: number };
type FullCast = Cast & {
  key: string;
  usual: string;
  groupings: Record<string, Grouping>;
  choices: object[];
};
/** A stream's `labels` begin at slice `first`, and its axis runs on to slice `horizon`. */
type Clock = { labels: string[]; positions: number[]; first?: number; horizon?: number };
type FullClock = Clock & { key: string; example: string };
type Moment = { t: number; label: string; position: number; inferred: boolean; how: string };

type Form = {
  query: Query;
  choices: Record<string, { value: string; label: string }[]>;
  sliders: Record<string, { min: number; step: number }>;
  preparation: string;
  reasons: Query;
  pinned: Query;
  unused: string[];
  /** The signals of the table, and the kinds that the user has given to some. */
  kinds: { signals: string[]; told: [string, string][] };
  resets: Record<string, string[]>;
};
type Shift = Record<"t" | "before" | "after" | "size", number> & {
  kind: string;
  isSwitch: boolean;
};
/**
 * An event, or a shock. It shows in slice `t`; an episode is over in slice `last`, at position
 * `until`. Its sentence gives the correlation of `link`. `weight` is an event's p-value or a shock's
 * size, in words. `signals` are its leaders, and `nodes` all of its own that are in the network.
 * `mended` is the signal whose move was scaled away, and `burst` tells of the shocks around one.
 * A tie that broke `opens` at the slice before. An incident has the `frame` of the normal network.
 */
type Finding = Record<"t" | "position", number> &
  Record<"last" | "until", number | null> &
  Record<"when" | "type" | "text" | "rank" | "weight", string> &
  Partial<Record<"shape" | "burst" | "mended", string>> & {
    signals: string[];
    nodes: number[];
    link: Link | null;
    opens?: number;
    frame?: Frame;
  };
/** `keys` are those of its names in the address, and `key` is that of a new one. */
type Regime = Record<"title" | "name" | "key" | "colour" | "facts" | "text", string> & {
  keys: string[];
  signals: string[];
  frame: Frame;
  t: number;
};
type Regimes = {
  rows: Regime[];
  bySlice: number[];
  runs: { name: string; shares: number[] }[];
  most: number;
  count: number | null; // that was asked for
};
/** `latest` has the last event before `since`, if any. */
type Now = Record<"verdict" | "end" | "since", string> &
  Record<"findings" | "latest", Finding[]> & {
    span: Span;
    unlisted: number;
    standing: {
      regime: number;
      held: string;
      alike: { when: string; span: Span; regime: number }[];
    } | null;
  };
/** `signals` are those that were checked, which the heatmap's keys count. */
type Check = {
  rows: Finding[];
  reference: string;
  verdict: string;
  notes: string[];
  signals: string[];
};
type Networks = { labels: string[]; frames: Frame[] };
/** Of two periods or regimes. The first `total` edges differ by more than chance, net. */
type Comparison = Networks & {
  sentence: string;
  total: number;
  edges: (ChangedEdge & Record<"p_value" | "raw_before" | "raw_after" | "raw_p_value", number>)[];
  signals: {
    signal: string;
    node: number | null;
    measure: string;
    amounts: string[];
    p_value: number;
  }[];
};
type Analysis = Record<"title" | "caption" | "advice" | "subject", string> &
  Record<"seconds" | "gap" | "blockLength", number> &
  Sketch & {
    query: Query;
    tested: boolean;
    weighty: string[]; // the notes that change the answer
    routine: string[];
    shifts: Shift[];
    marks: { number: number; t: number; when: string; label: string }[];
    form: Form;
    clock?: FullClock;
  };
type Change = Record<"before" | "after" | "total", number> & {
  frames: Frame[];
  sentence: string;
  edges: ChangedEdge[];
};

/** `number` counts a stream's alerts from 0. */
type Alert = Record<"heading" | "when" | "how" | "words", string> & {
  number: number;
  slice: number;
  over: boolean;
  open: boolean;
};
type Stream = Required<Clock> &
  Record<"count" | "revisedFrom" | "gutter" | "lam" | "beta" | "seconds", number> & {
    frames: Frame[];
    nodes: Signal[] | null;
    charts: Charts;
    gap: number | null;
    converged: boolean;
    sliceSeconds: number | null;
  };
type Advance = {
  session: string;
  settings: Query;
  slices?: Stream;
  alerts: Alert[];
  trouble: string;
  notes: string[];
  ended: boolean;
  behind: boolean;
};

/** Only a cell that has been scored has an `address`. */
type Cell = Record<"lam" | "beta" | "heat" | "edges" | "shifts", number> & {
  excess: number | null;
  converged: boolean;
  best: boolean;
  auto?: boolean;
  address?: string;
};
type Scores = {
  whole: boolean;
  score: number;
  rows: Cell[][];
  warning: string;
  counted: string;
  notes: string[];
};

/** The answer to each question that a page can ask. */
interface Answers {
  analysis: Analysis;
  form: Form;
  block: Block;
  whole: Record<number, Frame>;
  regrouped: Grouping;
  charts: Charts;
  change: Change;
  series: Figure;
  moment: Moment & { frame: Frame };
  auto: { query: Query; remark: Notice };
  found: { rows: Finding[]; opening: number | null; regimesLead: boolean; richest: number };
  differences: Comparison;
  regimes: Regimes;
  chosen: Networks | Comparison;
  now: Now;
  check: Check;
  outside: Figure;
  reference: string;
  overlaid: true;
  download: { content: string; filename: string };
  python: string;
  annotate: { data: string; remark: Notice };
  open: string;
  "live-advance": Advance;
  "live-history": { address: string };
  "tune-map": Scores;
}

/** The answers that a page `follow`s. */
type Followed<Name extends keyof Answers> = { [Each in Name]?: Answers[Each] | null };
type Formulas<State> = { [Key in keyof State]?: (state: State) => State[Key] };
/** `was` is what it read of the state the last time. */
type Watcher<State> = (state: State, was: Partial<State>) => unknown;

type PageState = {
  settings: Query;
  running: { [Name in string]?: Progress }; // the open questions
  form?: Form;
  theme?: object;
  error?: string;
};
type BenchState = PageState &
  Choice &
  Followed<"charts" | "series" | "outside" | "moment"> & {
    cast: Cast;
    clock: Clock;
    t: number;
    playing?: boolean;
    room: number; // how many rows of the heatmap can be named
    picture?: Slice | null; // what the network shows, unless that is on its way
    heading?: string; // of a picture that is not of the cursor's time
    events?: Finding[] | null; // any incidents, then the events, then the shocks
    finding?: Finding; // the one on show
    check?: Pick<Check, "signals"> | null;
    grouping?: Grouping;
    folded?: number[];
    dragged?: Query;
    edgeLimit?: number;
  };
type ExploreState = BenchState &
  import("./address.mjs").View &
  Followed<"block" | "whole" | "change" | "found" | "check" | "now" | "overlaid"> &
  Followed<"regimes" | "chosen" | "differences" | "regrouped"> &
  Record<
    "solving" | "provisional" | "tested" | "showsChange" | "hasChange" | "isCrowded",
    boolean
  > & {
    result: Analysis;
    cast: FullCast;
    clock: FullClock;
    grouping: Grouping;
    edgeLimit: number;
    frames: Map<number, Frame>;
    frame?: Frame; // at the cursor, or one that takes its place
    slice?: Slice; // the same, unpacked
    broken?: Frame; // the normal network, while the incident on show lasts
    pooled?: Networks | null; // of the one regime or run that is chosen
    compared?: Comparison | null; // two regimes, runs or periods
    sides?: { slices: Slice[]; difference: Slice } | null; // of those, or of the change
    shift?: Shift; // at the cursor
    sketch?: Sketch | null;
    progress?: Progress | null; // of the browser's own work
    notice?: Notice | null;
    remark?: Notice | null; // to show with the next picture
    refused: Partial<Query>; // why a question got no answer, by its name
    isOpening: boolean; // The user has looked at nothing yet.
    isNewStep?: boolean; // Back is to undo this change of the address.
    drawing?: "" | "periods" | "normal"; // what the user is dragging out
    begun?: number | null; // the slice at which the keyboard began that
    kindOf?: string; // the signal whose kind is shown
    lane?: string | null; // the signal to show in its band
    restedAt?: number; // the slice at which the cursor last rested
    resetAt?: number; // when zoom and drags were last undone
  };

type Part = import("../views/picture.mjs").Part;
type Listing = { nodes: Signal[]; choose: (choice: Choice) => void };
type Explore = import("../pages/explore/state.mjs").Explore;
type Live = import("../pages/live/stream.mjs").Live;
declare var Plotly: any;
declare var dash_clientside: { set_props(id: string, props: object): void };
