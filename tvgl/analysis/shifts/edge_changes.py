"""Why this spike? The edges that differ across a change, and one sentence about them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.networks import partial_correlation
from tvgl.analysis.shifts.spikes import FEW_EDGES, ONE_NODE, Spike, describe_shifts
from tvgl.data.wording import counted

# A partial correlation that moves by less than this is not listed as stronger or weaker.
SMALLEST_CHANGE = 0.001
# One that moves by less than this is listed as "faint", and is not counted in a sentence.
NOTABLE_CHANGE = 0.02


class Change(NamedTuple):
    """From slice `before` to slice `after`. `kind` is None if the two are the same."""

    before: int
    after: int
    edges: pd.DataFrame  # see `changed_edges`
    kind: str | None = None
    node: str = ""
    volatility: float = 0.0

    def sentence(self, when: str) -> str:
        """`Week of 24 Feb 2020: network-wide; 14 edges appeared, 3 vanished; mostly volatility.`"""
        if self.after == 0:
            return f"{when}: the first slice, with nothing before it to compare."
        if self.kind is None:
            return f"{when}: no change from the slice before."
        return f"{when}: {describe_kind(self.kind, self.node)}; {self._tally()}; {self._cause()}."

    def _tally(self) -> str:
        counts = self.edges["change"].value_counts()
        appeared, vanished, flipped = (
            int(counts.get(word, 0)) for word in ("appeared", "vanished", "flipped")
        )
        if appeared or vanished:
            tally = f"{counted(appeared, 'edge')} appeared, {vanished:,} vanished"
            return f"{tally}, {flipped:,} changed sign" if flipped else tally
        if flipped:
            return f"{counted(flipped, 'edge')} changed sign"
        if moved := len(self.edges) - int(counts.get("faint", 0)):
            return f"{counted(moved, 'edge')} changed in strength"
        return f"no edge moved by as much as {NOTABLE_CHANGE}"

    def _cause(self) -> str:
        if self.volatility > 0.6:
            return "mostly volatility"
        return "mostly structure" if self.volatility < 0.4 else "both volatility and structure"


def describe_kind(kind: str, node: str) -> str:
    return {ONE_NODE: f"centred on {node}", FEW_EDGES: "a few edges"}.get(kind, "network-wide")


def explain(result: Estimate, t: int) -> Change:
    """The change into slice `t`; if a shift peaks there, across all the slices that it took."""
    shifts, signals = result.shifts(), result.signals
    found = shifts[shifts["slice"] == t]
    if found.empty:
        if result.deviation[t] == 0:
            same = result.matrices[t]
            return Change(max(t - 1, 0), t, changed_edges(same, same, len(signals)))
        found = describe_shifts(result.matrices, [Spike(t, t, t)], result.times, signals)
    shift = found.iloc[0]
    before, after = int(shift["before"]), int(shift["after"])
    edges = changed_edges(result.matrices[before], result.matrices[after], len(signals))
    return Change(before, after, edges, shift["kind"], shift["node"], float(shift["volatility"]))


def changed_edges(before: np.ndarray, after: np.ndarray, signals: int) -> pd.DataFrame:
    """The edges that differ between two precision matrices, the largest difference first.

    Columns: source and target (signal numbers), lag, before and after (partial correlations), and
    change ("appeared", "vanished", "flipped", "stronger", "weaker" or "faint").
    """
    was, now = edge_weights(before, signals), edge_weights(after, signals)
    differs = (np.sign(was) != np.sign(now)) | (np.abs(now - was) >= SMALLEST_CHANGE)
    rows, targets = np.nonzero(differs)
    was, now = was[differs], now[differs]
    faint = np.abs(now - was) < NOTABLE_CHANGE
    change = np.select(
        [faint, was == 0, now == 0, was * now < 0, np.abs(now) > np.abs(was)],
        ["faint", "appeared", "vanished", "flipped", "stronger"],
        "weaker",
    )
    columns = {"source": rows % signals, "target": targets, "lag": rows // signals}
    edges = pd.DataFrame(columns | {"before": was, "after": now, "change": change})
    return edges.iloc[np.argsort(-np.abs(now - was), kind="stable")].reset_index(drop=True)


def edge_weights(precision: np.ndarray, signals: int) -> np.ndarray:
    """(columns, signals) partial correlations with each edge once, and zero where there is none.

    Row `lag × signals + source` and column `target` say how `source` leads `target` by `lag` rows.
    """
    weights = partial_correlation(precision)[:, :signals]
    weights[:signals] = np.triu(weights[:signals], 1)
    return weights
