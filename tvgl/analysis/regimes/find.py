"""`result.regimes()`: the states that a table keeps coming back to."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
import pandas as pd

from tvgl.analysis.regimes.distinctions import sentences
from tvgl.analysis.regimes.features import Signals
from tvgl.analysis.regimes.labelling import label_rows
from tvgl.analysis.regimes.network import regime_edges, settled_rows
from tvgl.analysis.slicing import require_network
from tvgl.changes.correlations import FEWEST_ROWS
from tvgl.data.prepare.rows import Prepared
from tvgl.data.runs import run_numbers
from tvgl.data.wording import counted, listed
from tvgl.errors import InputError
from tvgl.models.decomposition import FullDecomposition
from tvgl.parallel.long_work import LongWork

_ROWS_A_REGIME = 20
_MOST_REGIMES = 30


@dataclass(frozen=True, eq=False, repr=False)
class Regimes:
    """Which state each row is in, and what each state is like.

    Attributes:
        labels: each row's regime, numbered from 0 in order of first appearance.
        summary: a row a regime: regime, share (of the rows), visits and text.
        runs: a row a run and a column a regime, with the share of the run that it holds.
    """

    labels: pd.Series
    summary: pd.DataFrame
    runs: pd.DataFrame
    _rows: pd.DataFrame  # the regime and run of each row of the decomposition
    _parts: FullDecomposition

    def edges(self, k: int, run: str | None = None) -> pd.DataFrame:
        """The network of one regime, pooled over its visits.

        Args:
            k: the regime's number.
            run: pool only this run's visits, to compare it with another run in the same regime.

        Returns:
            A row an edge, with the columns of `result.edges`.
        """
        count = len(self.summary)
        if isinstance(k, bool) or not isinstance(k, Integral) or not 0 <= k < count:
            raise InputError(f"There is no regime {k!r}. Give a number from 0 to {count - 1}.")
        chosen = settled_rows(self._rows["regime"].to_numpy(), k)
        if run is not None:
            if str(run) not in self.runs.index:
                raise InputError(
                    f"There is no run {run!r}. Choose from: {listed(self.runs.index)}."
                )
            chosen &= self._rows["run"].to_numpy() == str(run)
            if chosen.sum() < FEWEST_ROWS:
                raise InputError(
                    f"Run {run} has {counted(chosen.sum(), 'usable row')} in regime {k}, and a "
                    f"network needs {FEWEST_ROWS}. Choose another run or regime: see regimes.runs."
                )
        return regime_edges(self._parts, chosen)

    def __repr__(self) -> str:
        lines = (
            f"{each.regime}: {each.share:.0%} of the rows, in {counted(each.visits, 'visit')}. "
            f"{each.text}"
            for each in self.summary.itertuples()
        )
        return "\n".join([f"<tvgl regimes: {len(self.summary)}>", *lines])


def find_regimes(
    parts: FullDecomposition,
    count: int | str,
    work: LongWork,
    index: pd.Index | None = None,
) -> Regimes:
    """`index` is the table's, where that has other rows than were prepared from it."""
    readings = require_network(parts).readings
    wanted = _checked(count, len(readings.index))
    runs = run_numbers(readings.index, readings.runs)
    seams = np.diff(runs, prepend=-1) != 0
    labels = np.zeros(len(runs), dtype=np.int64)
    if wanted != 1:
        labels = label_rows(Signals.of(parts), seams, wanted, work.part(0.0, 0.95))
    summary = pd.DataFrame(
        {
            "regime": np.arange(labels.max() + 1),
            "share": np.bincount(labels) / len(labels),
            "visits": np.bincount(labels[seams | (np.diff(labels, prepend=-1) != 0)]),
            "text": sentences(parts, labels),
        }
    )
    names = np.array([run["name"] for run in readings.runs] or ["all"], dtype=object)
    rows = pd.DataFrame({"regime": labels, "run": names[runs]})
    shares = pd.crosstab(rows["run"], rows["regime"], normalize="index").loc[rows["run"].unique()]
    work.report(1.0, "Found the regimes")
    return Regimes(_on_index(labels, readings, index), summary, shares, rows, parts)


def _checked(count: int | str, rows: int) -> int | None:
    whole = isinstance(count, Integral) and not isinstance(count, bool)
    if not (1 <= int(count) <= _MOST_REGIMES if whole else str(count) == "auto"):
        raise InputError(
            f'count is {count!r:.42}. Give a whole number from 1 to {_MOST_REGIMES}, or "auto".'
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
    firsts = np.searchsorted(
        run_numbers(readings.index, readings.runs), run_numbers(index, readings.runs)
    )
    places = np.maximum(readings.index.searchsorted(index, side="right") - 1, firsts)
    return pd.Series(labels[np.minimum(places, len(labels) - 1)], index, name="regime")
