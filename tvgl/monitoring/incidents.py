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
    time: Any  # of its first row outside
    end: Any  # of its last so far
    signals: tuple[str, ...]  # the likely source first, and then in the order in which they left
    size: float  # the highest score
    text: str
    kind: str  # one of `diagnosis.KINDS`
    number: int  # from 0, in order of opening
    closed: bool
    regime: int
    broken: tuple[tuple[str, str], ...]  # the edges that no longer hold


@dataclass
class _Open:
    number: int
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
        self.names = scorer.normal.recipe.names
        self._open: list[_Open] = []
        self._closed: list[Incident] = []
        self._recent: Scored | None = None
        self._rows = self._count = 0

    @property
    def incidents(self) -> list[Incident]:
        """All so far, in order of opening."""
        found = [*self._closed, *(self._told(each, closed=False) for each in self._open)]
        return sorted(found, key=lambda incident: incident.number)

    def feed(self, table: pd.DataFrame) -> tuple[Scored, list[Incident]]:
        """The rows' scores; and each incident as it opens among them, and again as it closes."""
        readings = np.array(table.reindex(columns=self.names), dtype=float, order="C")
        scored = self._scorer.score(table.index, readings, table.attrs.get("runs", []))
        kept = self.normal.terms.history + SOON + JUDGED_ROWS + self.normal.patience
        self._recent = (
            self._recent.rows(slice(-kept, None)).then(scored) if self._recent else scored
        )
        first, self._rows, news = self._rows, self._rows + len(table), list[Incident]()
        outside = scored.scores > 1
        for row in np.flatnonzero(outside.any(axis=1)).tolist():
            news += self._close(first + row)
            columns = np.flatnonzero(outside[row])
            news += self._depart(first + row, table.index, row, columns, scored.scores[row])
        news += self._close(self._rows - 1)
        for each in self._open:
            if not each.diagnosis and self._rows >= each.first + JUDGED_ROWS + self.normal.patience:
                each.diagnosis = self._diagnose(each)
            if each.last >= first:
                each.end = table.index[each.last - first]
        return scored, news

    def _depart(
        self, at: int, index: pd.Index, row: int, columns: np.ndarray, scores: np.ndarray
    ) -> list[Incident]:
        opened, left = [], set(columns.tolist())
        for each in self._open:
            if own := left.intersection(each.members):
                each.last, each.size = at, max(each.size, *(scores[column] for column in own))
                left -= own
        for column in sorted(left, key=lambda column: -scores[column]):
            home = next((each for each in self._open if self._takes(each, at, column)), None)
            if home is None:
                self._open.append(home := _Open(self._count, at, at, index[row], index[row]))
                self._count += 1
                opened.append(home)
            home.members.append(column)
            home.last, home.size = at, max(home.size, scores[column])
        return [self._told(each, closed=False) for each in opened]

    def _takes(self, incident: _Open, at: int, column: int) -> bool:
        if at - incident.first <= SOON:
            return True
        related = bool(self.normal.linked[column, incident.members].any())
        return at - incident.last <= SOON and (related or len(incident.members) >= _SPREADING)

    def _close(self, at: int) -> list[Incident]:
        over = [each for each in self._open if at - each.last > self.normal.patience]
        closed = [self._told(each, closed=True) for each in over]
        if over:
            self._open = [each for each in self._open if each not in over]
            self._closed += closed
        return closed

    def _diagnose(self, incident: _Open) -> Diagnosis:
        assert self._recent is not None
        offset = self._rows - len(self._recent.index)
        last = min(incident.last, incident.first + JUDGED_ROWS - 1)
        rows = slice(incident.first - offset, last + 1 - offset)
        return diagnose(self._scorer, self._recent, rows, incident.members)

    def _told(self, incident: _Open, closed: bool) -> Incident:
        assert self._recent is not None
        found, names = incident.diagnosis or self._diagnose(incident), self.names
        others = [
            column for column in incident.members if column not in (found.source, *found.cleared)
        ]
        since = self._rows - incident.last
        return Incident(
            incident.time,
            self._recent.index[-since] if since <= len(self._recent.index) else incident.end,
            tuple(names[column] for column in (found.source, *others)),
            float(incident.size),
            found.text,
            found.kind,
            incident.number,
            closed,
            found.regime,
            tuple((names[found.source], names[other]) for other in found.parted),
        )
