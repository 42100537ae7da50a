"""Alerts against a reference: one as each incident of the check opens, and one as it closes."""

import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.reference import Reference
from tvgl.data.subset import format_time
from tvgl.monitoring.incidents import Incident, Watch
from tvgl.streaming.alerts import STRUCTURE, Alert, SliceLog
from tvgl.streaming.replay import SliceRows

OPENING_ROWS = 20  # from which a feed's signals, units and rate are matched to the reference's
_TYPES = {"noisy": "volatility", "stuck": "volatility", "change": "network", "new state": "network"}


class IncidentWatch:
    """`whole` is the run that will be fed, where that is known beforehand."""

    def __init__(self, good: Estimate | pd.DataFrame, whole: pd.DataFrame | None = None) -> None:
        reference = good.as_reference if isinstance(good, Estimate) else Reference(good)
        self._unmatched: tuple[Reference, pd.DataFrame | None] | None = reference, whole
        self._watch: Watch | None = None
        self._waiting: list[pd.DataFrame] = []
        self._slices = SliceLog()

    @property
    def has_begun(self) -> bool:
        return self._watch is not None

    def match(self, new: SliceRows, notes: list[str]) -> None:
        """Call it before `observe`. It refuses rows that do not fit, and takes none."""
        if self._unmatched is None:
            return
        reference, run = self._unmatched
        if run is None and len(run := pd.concat([*self._waiting, new.recorded])) < OPENING_ROWS:
            return
        self._watch, found = reference.watch(run)
        self._unmatched = None
        notes += found

    def observe(self, new: SliceRows, number: int) -> list[Alert]:
        if len(new.recorded):
            self._slices.add(new.recorded.index[0], number, new.times[0])
            self._waiting.append(new.recorded)
        if self._watch is None or not self._waiting:
            return []
        rows, self._waiting = pd.concat(self._waiting), []
        return [self._alert(incident) for incident in self._watch.feed(rows)[1]]

    def _alert(self, incident: Incident) -> Alert:
        """Both of an incident's alerts have its `onset`. The second is in the slice of its end."""
        time, text = incident.time, incident.text
        if incident.closed:
            span = f"{format_time(time)} to {format_time(incident.end)}"
            time, text = incident.end, f"Now over: {text} It lasted from {span}."
        return Alert(
            *self._slices.holding(time),
            kind=STRUCTURE,
            node=incident.signals[0],
            type=_TYPES.get(incident.kind, "level"),
            signals=incident.signals,
            text=text,
            onset=incident.time,
            shape="incident",
            is_over=incident.closed,
        )
