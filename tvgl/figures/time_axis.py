"""The time axis that several plots share: its cells, its gaps and the stretch in view."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.local_dates import DAY
from tvgl.figures import time_labels
from tvgl.figures.base import GREY, ORANGE, axis, plain

_POINTS = 1_500
_SHADED_GAPS = 60
_MOST_TICKS = 5
_CLOCK_STEPS = (0.01, 0.05, 0.2, 1, 2, 5, 15, 30, 60, 120, 300, 900, 1800, 3600, 7200, 21600, 43200)
_LETTERS_ACROSS, _SHORTEST_LABEL, _LONGEST_LABEL = 90, 5, 28
# Plotly would put the day or the year on a second line, for which there is no room.
_DATE_TICKS = [
    {"dtickrange": [None, 999], "value": "%H:%M:%S.%L"},
    {"dtickrange": [999, 59_000], "value": "%H:%M:%S"},
    {"dtickrange": [59_000, 86_000_000], "value": "%-d %b %H:%M"},
    {"dtickrange": [86_000_000, 2_000_000_000], "value": "%-d %b %Y"},
]


@dataclass(frozen=True)
class TimeAxis:
    """`gutter` is the left margin in pixels; `span` the stretch zoomed to, as positions."""

    times: pd.Index
    labels: Sequence[str]
    gutter: int = 56
    rows_a_slice: float = 1.0
    span: tuple[float, float] | None = None
    marks: Sequence[tuple[float, float, str]] = ()  # the user's: start, end and label

    @cached_property
    def positions(self) -> np.ndarray:
        return time_labels.positions(self.times)

    @cached_property
    def gaps(self) -> np.ndarray:
        return time_labels.gaps(self.times, self.rows_a_slice)

    @cached_property
    def cells(self) -> tuple[np.ndarray, np.ndarray]:
        """Where each slice's cell begins and ends. Cells touch, except across a gap."""
        half = time_labels.usual_step(self.positions) / 2
        middles = (self.positions[1:] + self.positions[:-1]) / 2
        lefts = np.append(self.positions[0] - half, middles)
        rights = np.append(middles, self.positions[-1] + half)
        lefts[self.gaps + 1] = self.positions[self.gaps + 1] - half
        rights[self.gaps] = self.positions[self.gaps] + half
        return lefts, rights

    @property
    def in_view(self) -> tuple[float, float]:
        return self.span or (self.cells[0][0], self.cells[1][-1])

    def runs(self, most: int) -> list[tuple[int, int]]:
        """The slices in view, as about `most` runs `(first, stop)` that do not cross a gap."""
        first, stop = 0, len(self.times)
        if self.span is not None:
            low, high = np.searchsorted(self.positions, self.span)
            first, stop = max(int(low) - 1, 0), min(int(high) + 1, stop)
        starts = np.arange(first, stop, -((first - stop) // most))
        if len(self.gaps) <= most:
            starts = np.union1d(
                starts, self.gaps[(first <= self.gaps) & (self.gaps < stop - 1)] + 1
            )
        return list(zip(starts.tolist(), [*starts[1:].tolist(), stop], strict=True))

    def plotted(self, positions: Any) -> list[Any]:
        return time_labels.plotted(np.asarray(positions, dtype=float), self.times)

    def layout(self, **settings: Any) -> dict[str, Any]:
        whole = self.plotted([self.cells[0][0], self.cells[1][-1]])
        return axis(
            type="date" if isinstance(self.times, pd.DatetimeIndex) else "linear",
            range=self.plotted(self.span) if self.span else whole,
            minallowed=whole[0],
            maxallowed=whole[1],
            ticksuffix=" s" if self.times.dtype.kind == "f" else "",
            tickformatstops=_DATE_TICKS if isinstance(self.times, pd.DatetimeIndex) else [],
            showspikes=False,
            nticks=_MOST_TICKS + 1,
            tickangle=0,
            **self._clock_ticks(),
            **settings,
        )

    def _clock_ticks(self) -> dict[str, Any]:
        if not time_labels.is_clock(self.times):
            return {}
        left, right = self.in_view
        least = (right - left) / _MOST_TICKS
        step = next((s for s in _CLOCK_STEPS if s >= least), np.ceil(least / DAY) * DAY)
        ticks = (np.arange(np.ceil(left / step), right // step + 1) * step).tolist()
        texts = [time_labels.clock_time(tick, self.times) for tick in ticks]
        return {"tickvals": ticks, "ticktext": [t[:-3] if step >= 60 else t for t in texts]}

    def shapes(self, named: bool = False) -> list[dict[str, Any]]:
        """What lies behind every time plot: the record's gaps, and the user's marks."""
        return self._gap_shapes() + self._mark_shapes(named)

    def _mark_shapes(self, named: bool) -> list[dict[str, Any]]:
        whole = self.cells[0][0], self.cells[1][-1]
        left, right = self.in_view
        shapes, letter, next_name = [], (right - left) / _LETTERS_ACROSS, right
        # From the right, so that each name knows how much room it has.
        for start, end, label in reversed(self.marks):
            # The axis stops half a slice after the last slice's start, and the data goes on.
            x0, x1 = self.plotted(np.clip([start, end], *whole))
            kind = "line" if start == end else "rect"
            shape: dict[str, Any] = {"type": kind, "name": "mark", "layer": "below"}
            shape |= {"x0": x0, "x1": x1, "yref": "paper", "y0": 0, "y1": 1, "opacity": 0.8}
            look: dict[str, Any] = {"line": {"color": ORANGE, "width": 1, "dash": "dot"}}
            look["fillcolor"] = "rgba(224,123,26,0.1)"
            if start == end > right - letter * len(label) and next_name == right >= start:
                side, room = "right", min(len(label), _LONGEST_LABEL)
            else:
                side, room = "left", min(int((next_name - start) / letter), _LONGEST_LABEL)
            if named and start >= left and room >= min(len(label), _SHORTEST_LABEL):
                next_name = start - letter * room * (side == "right")
                place = {"textposition": "end" if start == end else "top left", "textangle": 0}
                words = {"text": plain(label, room), "font": {"size": 10, "color": GREY}}
                look["label"] = words | place | {"xanchor": side, "yanchor": "top"}
            shapes.append(shape | look)
        return shapes[::-1]

    def _gap_shapes(self) -> list[dict[str, Any]]:
        if len(self.gaps) > _SHADED_GAPS:
            return []
        starts, ends = (
            self.plotted(self.cells[1][self.gaps]),
            self.plotted(self.cells[0][self.gaps + 1]),
        )
        band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below", "name": "gap"}
        look = {"fillcolor": "rgba(133,144,163,0.16)", "line": {"width": 0}}
        return [band | look | {"x0": x0, "x1": x1} for x0, x1 in zip(starts, ends, strict=True)]

    def line(self, values: np.ndarray, **look: Any) -> dict[str, Any]:
        """A trace through `values`, broken at gaps. Its `customdata` holds slice numbers."""
        shown = [
            first if stop == first + 1 else first + int(np.abs(values[first:stop]).argmax())
            for first, stop in self.runs(_POINTS)
        ]
        stretch = np.searchsorted(self.gaps, shown)
        breaks = np.flatnonzero(np.diff(stretch)) + 1
        if len(breaks) > len(shown) / 2:  # So many breaks would leave no line to see.
            breaks = breaks[:0]
        slices = np.insert(shown, breaks, np.asarray(shown)[breaks]).tolist()
        heights = np.insert(values[shown], breaks, np.nan)
        return {
            "type": "scatter",
            "mode": "lines" if len(shown) > 1 else "markers",
            "x": self.plotted(self.positions[slices]),
            "y": heights.astype(np.float32),
            "customdata": slices,
            "text": [self.labels[t] for t in slices],
        } | look
