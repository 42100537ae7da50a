"""Regimes as they are on show: with the user's names, and with one or two of them chosen."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from statistics import mode
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.regimes.find import Regimes
from tvgl.data.wording import counted, shortened
from tvgl.figures.elements import table_frame
from tvgl.figures.findings import Row
from tvgl.figures.periods import differences
from tvgl.figures.time_labels import holding, positions

_NAMED_VISITS = 5
# All take black text, and show on both themes.
_COLOURS = ("#6f9fdc", "#f0a04b", "#6cb86a", "#e8777a", "#b391cf", "#57c2be", "#dcc34a", "#b99473")


def colour(number: int) -> str:
    return _COLOURS[number] if number < len(_COLOURS) else f"hsl({137 * number % 360},50%,70%)"


def share(part: float) -> str:
    return "under 1%" if 0 < part < 0.005 else f"{part:.0%}"


@dataclass(frozen=True)
class ShownRegimes:
    """A name's key is a few positions on the time axis, and then the `run` if one was picked.

    The name belongs to the regime that holds the most of them, so it outlasts another count.
    """

    found: Regimes
    times: pd.Index  # as `worded` gives them
    names: Mapping[str, str] = field(default_factory=dict)
    run: str | None = None
    asked: Sequence[int] = ()  # regimes, of which some may not exist
    asked_runs: Sequence[int] = ()

    @cached_property
    def starts(self) -> np.ndarray:
        return positions(pd.Index(self.found.visits["start"]))

    def at(self, places: Any) -> np.ndarray:
        """The regime at each of these positions."""
        return self.found.visits["regime"].to_numpy()[holding(self.starts, places)]

    @cached_property
    def keys(self) -> list[list[str]]:
        """Of each regime's names. It has several if regimes that were named have merged."""
        keys: list[list[str]] = [[] for _ in self.found.summary.index]
        for key in self.names:
            places, _, run = key.partition(" ")
            with suppress(ValueError):
                if run == (self.run or ""):
                    keys[mode(self.at([float(each) for each in places.split(";")]))].append(key)
        return keys

    @cached_property
    def given(self) -> list[str]:
        """Each one's name, or nothing."""
        names = (dict.fromkeys(self.names[key] for key in own) for own in self.keys)
        return [shortened(" / ".join(own)) for own in names]

    @cached_property
    def titles(self) -> list[str]:
        return [name or f"Regime {number}" for number, name in enumerate(self.given)]

    @cached_property
    def sides(self) -> list[tuple[int, str | None]]:
        """What is chosen, as (regime, run): up to two regimes, or up to two runs within one."""
        regimes = [k for k in dict.fromkeys(self.asked) if k < len(self.titles)][:2]
        offered = self.found.runs.index
        runs = [offered[n] for n in dict.fromkeys(self.asked_runs) if n < len(offered)][:2]
        return [(k, run) for k in regimes for run in (runs if len(regimes) == 1 else ()) or [None]]

    def rows(self, signals: list[str]) -> list[Row]:
        """A `Regime` each, for the views. Its `position` is the middle of its longest visit."""
        rows, visits = [], self.found.visits
        middles = (self.starts + positions(pd.Index(visits["end"]))) / 2
        for k, each in enumerate(self.found.summary.itertuples()):
            places = middles[visits["rows"][visits["regime"] == k].nlargest(_NAMED_VISITS).index]
            rows.append(
                {
                    "title": self.titles[k],
                    "name": self.given[k],
                    "keys": self.keys[k],
                    "key": f"{';'.join(map('{:.13g}'.format, places))} {self.run or ''}".strip(),
                    "colour": colour(k),
                    "facts": f"{share(each.share)} of the rows, in {counted(each.visits, 'visit')}",
                    "text": each.text,
                    "signals": self.found.signals_of(k),
                    "position": float(places[0]),
                    "frame": table_frame(self.found.edges(k), signals),
                }
            )
        return rows

    @property
    def labels(self) -> list[str]:
        return [self.titles[k] + (f", run {run}" if run else "") for k, run in self.sides]


def pooled(
    found: Regimes, sides: Sequence[tuple[int, str | None]], signals: list[str], **_: Any
) -> dict[str, Any]:
    """The network of each of `ShownRegimes.sides`, and of two, what differs between them."""
    frames = {"frames": [table_frame(found.edges(*side), signals) for side in sides]}
    if len(sides) < 2:
        return frames
    return frames | differences(found.parts, [found.rows_of(*side) for side in sides], signals)
