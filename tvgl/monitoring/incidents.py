"""From scored rows to incidents: one for each happening, opened and closed as the rows come."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tvgl.monitoring.diagnosis import JUDGED_ROWS, Diagnosis, diagnose
from tvgl.monitoring.normal import SOON
from tvgl.monitoring.scoring import Scored, Scorer

_SPREADING = 3  # signals, from which an incident is the machine's and takes in all that follow


class Incident(NamedTuple):
    """A row of `Check.incidents`, as it stands so far."""

    time: Any
    end: Any
    signals: tuple[str, ...]  # the likely source first, and then in the order in which they left
    size: float
    text: str
    kind: str
    closed: bool
    diagnosis: Diagnosis


@dataclass
class _Open:
    first: int  # counting all rows that were fed, as does `last`
    last: int
    time: Any
    end: Any = None
    size: float = 0.0
    members: list[int] = field(default_factory=list)
    diagnosis: Diagnosis | None = None  # once it has had all the rows that it is judged by


class Watch:
    """Give it rows in order, in pieces of any size: the incidents are the same."""

    def __init__(self, scorer: Scorer) -> None:
        self._scorer, self.normal = scorer, scorer.normal
        self._open: list[_Open] = []
        self._recent: Scored | None = None
        self._rows = 0

    def still_open(self) -> list[Incident]:
        return [self._told(each, closed=False) for each in self._open]

    def feed(self, table: pd.DataFrame) -> tuple[Scored, list[Incident]]:
        """The rows' scores; and each incident as it opens among them, and again as it closes."""
        recipe, settled = self.normal.recipe, JUDGED_ROWS + self.normal.patience
        readings = np.array(table.reindex(columns=recipe.names), dtype=float, order="C")
        scored = self._scorer.score(table.index, readings, table.attrs.get("runs", []))
        kept = slice(-(recipe.history + SOON + settled), None)
        self._recent = self._recent.rows(kept).then(scored) if self._recent else scored
        first, self._rows, news = self._rows, self._rows + len(table), list[Incident]()
        outside = np.flatnonzero((scored.scores > 1).any(axis=1))
        for row, time in zip(outside.tolist(), table.index[outside], strict=True):
            news += self._close(first + row)
            news += self._depart(first + row, time, scored.scores[row])
        news += self._close(self._rows - 1)
        for each in self._open:
            if self._rows >= each.first + settled:
                each.diagnosis = self._diagnosis(each)
        return scored, news

    def _depart(self, at: int, time: Any, scores: np.ndarray) -> list[Incident]:
        """Give each signal that is outside to an incident. Returns those that this opens."""
        known, left = len(self._open), set(np.flatnonzero(scores > 1).tolist())
        for each in self._open:
            if own := left.intersection(each.members):
                each.last, each.end, each.size = at, time, max(each.size, *scores[list(own)])
                left -= own
        for column in sorted(left, key=lambda column: -scores[column]):
            home = next((each for each in self._open if self._takes(each, at, column)), None)
            if home is None:
                self._open.append(home := _Open(at, at, time))
            home.members.append(column)
            home.last, home.end, home.size = at, time, max(home.size, scores[column])
        return [self._told(each, closed=False) for each in self._open[known:]]

    def _takes(self, incident: _Open, at: int, column: int) -> bool:
        if at - incident.first <= SOON:
            return True
        related = bool(self.normal.linked[column, incident.members].any())
        return at - incident.last <= SOON and (related or len(incident.members) >= _SPREADING)

    def _close(self, at: int) -> list[Incident]:
        over = [each for each in self._open if at - each.last > self.normal.patience]
        self._open = [each for each in self._open if each not in over]
        return [self._told(each, closed=True) for each in over]

    def _diagnosis(self, incident: _Open) -> Diagnosis:
        assert self._recent is not None
        offset = self._rows - len(self._recent.index)
        stop = min(incident.last + 1, incident.first + JUDGED_ROWS)
        rows = slice(incident.first - offset, stop - offset)
        return incident.diagnosis or diagnose(self._scorer, self._recent, rows, incident.members)

    def _told(self, incident: _Open, closed: bool) -> Incident:
        found, names = self._diagnosis(incident), self.normal.recipe.names
        others = [each for each in incident.members if each not in (found.source, *found.cleared)]
        signals = tuple(names[column] for column in (found.source, *others))
        facts = incident.time, incident.end, signals, float(incident.size)
        return Incident(*facts, found.text, found.kind, closed, found)
