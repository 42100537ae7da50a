"""A whole run, checked."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tvgl.data.subset import format_time
from tvgl.data.wording import counted
from tvgl.monitoring.incidents import Incident, Watch
from tvgl.monitoring.normal import Normal
from tvgl.parallel.long_work import LongWork

COLUMNS = ["time", "end", "signals", "size", "text", "kind"]
_CELLS = 1 << 17  # that are scored at a time


@dataclass(frozen=True, eq=False, repr=False)
class Check:
    """How a run differs from what is normal.

    Attributes:
        scores: like the run's table. Over 1 is outside normal. NaN where nothing was checked.
        expected: what each signal should have read, given the others, in its own units.
        margin: how far one reading may lie from that. A smaller gap counts if it lasts.
        incidents: a row an incident, worst first: time, end, signals (the likely source first),
            size (the highest score), text, and kind: "bias", "gain", "drift", "stuck", "noisy" or
            "jump" of one signal; "change" of the machine; or "new state".
        notes: what was not checked, and what the reference is too short to know.
    """

    scores: pd.DataFrame
    expected: pd.DataFrame
    margin: pd.DataFrame
    incidents: pd.DataFrame
    notes: list[str]
    _found: list[Incident]  # in the order of `incidents`
    _normal: Normal

    def _edges(self, incident: int) -> list[tuple[str, str, float, bool]]:
        """The normal network in that incident's regime, and whether each edge still holds."""
        found, names = self._found[incident].diagnosis, self._normal.recipe.names
        partial = self._normal.regimes[found.regime].partial_correlation()
        broken = [{found.source, other} for other in found.parted]
        pairs = np.argwhere(np.triu(partial))
        return [(names[a], names[b], float(partial[a, b]), {a, b} not in broken) for a, b in pairs]

    def __repr__(self) -> str:
        lines = (
            f"{format_time(each.time)} to {format_time(each.end)}: {each.text}"
            for each in self._found[:10]
        )
        return "\n".join([f"<tvgl check: {counted(len(self._found), 'incident')}>", *lines])


def check_run(
    watch: Watch, table: pd.DataFrame, index: pd.Index, notes: list[str], work: LongWork
) -> Check:
    """`table` is the run on one clock. Each row of its own `index` takes the last score."""
    length, found = max(_CELLS // table.shape[1], 1), list[Incident]()
    arrays = np.full((3, *table.shape), np.nan)
    columns = table.columns.get_indexer(watch.normal.recipe.names)
    for start in range(0, len(table), length):
        work.report(start / len(table), "Checking the run")
        scored, news = watch.feed(table.iloc[start : start + length])
        arrays[:, start : start + length, columns] = scored.scores, scored.expected, scored.margin
        found += [each for each in news if each.closed]
    found = sorted(found + watch.still_open(), key=lambda each: (-each.size, each.time))
    types = {"time": table.index.dtype, "end": table.index.dtype, "size": float}
    incidents = pd.DataFrame(found, columns=Incident._fields)[COLUMNS].astype(types)
    frames = (pd.DataFrame(each, table.index, table.columns, copy=False) for each in arrays)
    scores, expected, margin = (each.reindex(index, method="ffill") for each in frames)
    work.report(1.0, "Checked the run")
    return Check(scores, expected, margin, incidents, notes, found, watch.normal)
