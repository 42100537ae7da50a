"""What a change is, as a score describes it."""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np

TYPES = ("level", "volatility", "comovement", "network", "tie")
STRUCTURAL = ("network", "tie")
SHAPES = ("step", "episode", "trend")
SURE = -math.log(0.001)  # the evidence from which size says more than a p-value does


class Rank(IntEnum):
    """Of changes that come together, each rank can bring about those below it as side effects."""

    SIDE_EFFECT = 0  # a mild change of one swing, or a broad test that saw only something narrow
    TIE = 1
    NODE = 2
    NETWORK = 3
    LOUD = 4
    SHARED = 5
    LEVEL = 6


@dataclass(frozen=True)
class Change:
    """Rows `since` up to `row` differ from rows `row` up to `until`, in the columns `signals`."""

    type: str
    measure: str  # what the sentence quotes: see `sentences.py`
    since: int
    row: int
    until: int
    signals: tuple[int, ...]  # the most involved first
    size: float  # in standard deviations, or Fisher's z
    rank: Rank
    end: int | None = None  # the first row that is as before again
    evidence: float = 0.0  # −log p, corrected for the search
    source: int = 0  # which of the scores found it
    doubt: int = 0  # rows by which the date may be off
    node: int | None = None  # the one signal that rewired
    left: tuple[int, ...] = ()  # the signals that it left, and those that it joined
    joined: tuple[int, ...] = ()
    pair: tuple[int, int] | None = None  # whose correlation is quoted
    parts: tuple["Change", ...] = ()  # that an event accounts for

    def sides(self, rows: np.ndarray, columns: Any) -> tuple[np.ndarray, np.ndarray]:
        return rows[self.since : self.row, columns], rows[self.row : self.until, columns]

    @property
    def shape(self) -> str:
        return "trend" if self.measure == "slope" else "episode" if self.end else "step"

    @property
    def p_value(self) -> float:
        return float(np.clip(np.exp(-self.evidence), 1e-300, 1.0))
