"""`result.regimes()`: the states that a table keeps coming back to."""

from dataclasses import dataclass, field
from numbers import Integral

import numpy as np
import pandas as pd

from tvgl.analysis.regimes.distinctions import sentences
from tvgl.analysis.regimes.labelling import label_rows, starts_of
from tvgl.analysis.regimes.network import regime_edges
from tvgl.analysis.regimes.pair_tests import settled_rows
from tvgl.analysis.slicing import require_network
from tvgl.changes.correlations import FEWEST_ROWS
from tvgl.data.prepare.rows import Prepared
from tvgl.data.runs import run_numbers
from tvgl.data.wording import counted, listed
from tvgl.errors import InputError
from tvgl.models.decomposition import FullDecomposition
from tvgl.parallel.long_work import LongWork

_ROWS_A_REGIME = 20
MOST_REGIMES = 30


@dataclass(frozen=True, eq=False, repr=False)
class Regimes:
    """Which state each row is in, and what each state is like.

    Attributes:
        labels: each row's regime, numbered from 0 in order of first appearance.
        summary: a row a regime: regime, share (of the rows), visits and text.
        visits: a row a visit, in order of time: regime, run, start, end (its last row) and rows.
        runs: a row a run and a column a regime, with the share of the run that it holds.
    """

    labels: pd.Series
    summary: pd.DataFrame
    visits: pd.DataFrame
    runs: pd.DataFrame
    parts: FullDecomposition  # Internal.
    _signals: list[list[str]]  # that each sentence names
    _edges: list[pd.DataFrame] = field(default_factory=list)

    def edges(self, k: int, run: str | None = None) -> pd.DataFrame:
        """The network of one regime, pooled over its visits.

        Args:
            k: the regime's number.
            run: pool only this run's visits, to compare it with another run in the same regime.

        Returns:
            A row an edge, with the columns of `result.edges`.
        """
        chosen, labels = self.rows_of(k, run), self._by_row("regime")
        if run is not None:
            return regime_edges(self.parts, labels, [chosen])[0]
        if not self._edges:
            every = [self.rows_of(each) for each in self.summary.index]
            self._edges.extend(regime_edges(self.parts, labels, every))
        return self._edges[k].copy()

    def rows_of(self, k: int, run: str | None = None) -> np.ndarray:
        """Internal: (n,) marks the rows of the decomposition that a regime's network pools."""
        count = len(self.summary)
        if isinstance(k, bool) or not isinstance(k, Integral) or not 0 <= k < count:
            raise InputError(f"There is no regime {k!r}. Give a number from 0 to {count - 1}.")
        chosen = settled_rows(self._by_row("regime"), k)
        if run is None:
            return chosen
        if str(run) not in self.runs.index:
            raise InputError(f"There is no run {run!r}. Choose from: {listed(self.runs.index)}.")
        chosen &= self._by_row("run") == str(run)
        if chosen.sum() < FEWEST_ROWS:
            raise InputError(
                f"Run {run} has {counted(chosen.sum(), 'usable row')} in regime {k}, and a "
                f"network needs {FEWEST_ROWS}. Choose another run or regime."
            )
        return chosen

    def _by_row(self, column: str) -> np.ndarray:
        return np.repeat(self.visits[column].to_numpy(), self.visits["rows"])

    def starts(self) -> pd.Series:
        """Internal: as `regime_starts` gives them."""
        switches = self.visits[self.visits["regime"].diff() != 0]
        return pd.Series(switches["regime"].to_numpy(), pd.Index(switches["start"]))

    def signals_of(self, k: int) -> list[str]:
        """Internal: the signals that a regime's sentence names."""
        return self._signals[k]

    def __repr__(self) -> str:
        lines = (
            f"{each.regime}: {each.share:.0%} of the rows, in {counted(each.visits, 'visit')}. "
            f"{each.text}"
            for each in self.summary.itertuples()
        )
        return "\n".join([f"<tvgl regimes: {len(self.summary)}>", *lines])


def regime_starts(parts: FullDecomposition, count: int | str, work: LongWork) -> pd.Series:
    """The regime that is entered at each switch, by its time. All else follows from these."""
    readings = require_network(parts).readings
    wanted = checked_count(count, len(readings.index))
    labels = label_rows(parts, work.part(0.0, 0.95), wanted)
    work.report(1.0, "Found the regimes")
    return starts_of(labels, readings.index)


def regimes_from(starts: pd.Series, parts: FullDecomposition, index: pd.Index | None) -> Regimes:
    """`index` is the table's, where that has other rows than were prepared from it."""
    readings = parts.readings
    entered = (starts.index.searchsorted(readings.index, side="right") - 1).clip(0)
    labels = pd.factorize(starts.to_numpy()[entered])[0]
    runs = run_numbers(readings.index, readings.runs)
    firsts = np.flatnonzero(np.diff([labels, runs], prepend=-1).any(axis=0))
    lengths = np.diff(firsts, append=len(labels))
    names = np.array([run["name"] for run in readings.runs] or ["all"], dtype=object)
    visits = pd.DataFrame(
        {
            "regime": labels[firsts],
            "run": names[runs[firsts]],
            "start": readings.index[firsts],
            "end": readings.index[firsts + lengths - 1],
            "rows": lengths,
        }
    )
    texts, signals = map(list, zip(*sentences(parts, labels), strict=True))
    summary = visits.groupby("regime", as_index=False)["rows"].agg(share="sum", visits="size")
    summary = summary.assign(share=summary["share"] / len(labels), text=texts)
    held = pd.crosstab(visits["run"], visits["regime"], lengths, aggfunc="sum", normalize="index")
    shares = held.loc[visits["run"].unique()]
    return Regimes(_on_index(labels, readings, index), summary, visits, shares, parts, signals)


def checked_count(count: int | str, rows: int) -> int | None:
    whole = isinstance(count, Integral) and not isinstance(count, bool)
    if not (1 <= int(count) <= MOST_REGIMES if whole else str(count) == "auto"):
        raise InputError(
            f'count is {count!r:.42}. Give a whole number from 1 to {MOST_REGIMES}, or "auto".'
        )
    if rows < (needed := _ROWS_A_REGIME * max(int(count) if whole else 2, 2)):
        fewer = ", or ask for fewer regimes" if rows >= 2 * _ROWS_A_REGIME else ""
        raise InputError(
            f"There are {counted(rows, 'usable row')}, and telling regimes apart takes at least "
            f"{needed}. Give more rows{fewer}."
        )
    return int(count) if whole else None


def _on_index(labels: np.ndarray, readings: Prepared, index: pd.Index | None) -> pd.Series:
    """A row that was merged or left out takes the label before it, or its run's first."""
    if index is None or index.equals(readings.index):
        return pd.Series(labels, readings.index, name="regime")
    own, given = (run_numbers(each, readings.runs) for each in (readings.index, index))
    places = np.maximum(readings.index.searchsorted(index, "right") - 1, own.searchsorted(given))
    return pd.Series(labels[np.minimum(places, len(labels) - 1)], index, name="regime")
