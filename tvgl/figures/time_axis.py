"""The time axis that several plots share: its cells, its gaps and the stretch in view."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.local_dates import DAY
from tvgl.figures import time_labels
from tvgl.figures.base import GREY, ORANGE, Figure, Trace, axis, figure, plain, scatter

_POINTS = 1_500
_SHADED_GAPS = 60
_MOST_TICKS = 5
_CLOCK_STEPS = (0.01, 0.05, 0.2, 1, 2, 5, 15, 30, 60, 120, 300, 900, 1800, 3600, 7200, 21600, 43200)
_LETTERS_ACROSS, _SHORTEST_LABEL, _LONGEST_LABEL = 90, 5, 28
_GAP: dict[str, Any] = {"fillcolor": "rgba(133,144,163,0.16)", "line": {"width": 0}}
_MARK: dict[str, Any] = {"fillcolor": "rgba(224,123,26,0.1)", "layer": "below", "opacity": 0.8}
_MARK["line"] = {"color": ORANGE, "width": 1, "dash": "dot"}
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
    def whole(self) -> tuple[float, float]:
        return self.cells[0][0], self.cells[1][-1]

    @property
    def in_view(self) -> tuple[float, float]:
        return self.span or self.whole

    @property
    def holes(self) -> tuple[np.ndarray, np.ndarray]:
        """Where the cells stop for each gap, and where they resume."""
        return self.cells[1][self.gaps], self.cells[0][self.gaps + 1]

    def runs(self, most: int) -> list[tuple[int, int]]:
        """The slices in view, as about `most` runs `(first, stop)` that do not cross a gap."""
        first, stop = 0, len(self.times)
        if self.span is not None:
            low, high = np.searchsorted(self.positions, self.span)
            first, stop = max(int(low) - 1, 0), min(int(high) + 1, stop)
        starts = np.arange(first, stop, -((first - stop) // most))
        if len(self.gaps) <= most:
            gaps = self.gaps[(first <= self.gaps) & (self.gaps < stop - 1)]
            starts = np.union1d(starts, gaps + 1)
        return list(zip(starts.tolist(), [*starts[1:].tolist(), stop], strict=True))

    def plotted(self, positions: Any) -> list[Any]:
        """As a trace needs them. Plotly would read a bare number in the browser's time zone."""
        values = np.asarray(positions, dtype=float)
        if not isinstance(self.times, pd.DatetimeIndex):
            return values.tolist()
        moments = np.round(values * 1000).astype(np.int64).astype("datetime64[us]")
        return np.datetime_as_string(moments, unit="auto").tolist()

    def figure(self, traces: list[Trace], top: int, bottom: int, **layout: Any) -> Figure:
        """With these margins, in pixels, and at the sides those that line up the time plots."""
        return figure(traces, margin={"l": self.gutter, "r": 16, "t": top, "b": bottom}, **layout)

    def layout(self, **settings: Any) -> dict[str, Any]:
        (first, last), is_dated = self.plotted(self.whole), isinstance(self.times, pd.DatetimeIndex)
        return axis(
            type="date" if is_dated else "linear",
            range=self.plotted(self.in_view),
            minallowed=first,
            maxallowed=last,
            ticksuffix=" s" if self.times.dtype.kind == "f" else "",
            tickformatstops=_DATE_TICKS if is_dated else [],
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

    def shape(self, name: str, start: float, end: float | None = None, **look: Any) -> dict:
        """A line over the whole height of a plot, or with an `end` a band behind it."""
        x0, x1 = self.plotted([start, start if end is None else end])
        kind = {"type": "line"} if end is None else {"type": "rect", "layer": "below"}
        return kind | {"name": name, "x0": x0, "x1": x1, "yref": "paper", "y0": 0, "y1": 1} | look

    def shapes(self, named: bool = False) -> list[dict[str, Any]]:
        """What lies behind every time plot: the record's gaps, and the user's marks."""
        holes = zip(*self.holes, strict=True) if len(self.gaps) <= _SHADED_GAPS else ()
        return [self.shape("gap", x0, x1, **_GAP) for x0, x1 in holes] + self._mark_shapes(named)

    def _mark_shapes(self, named: bool) -> list[dict[str, Any]]:
        left, right = self.in_view
        shapes, letter, next_name = [], (right - left) / _LETTERS_ACROSS, right
        # From the right, so that each name knows how much room it has.
        for start, end, label in reversed(self.marks):
            # The axis stops half a slice after the last slice's start, and the data goes on.
            x0, x1 = np.clip([start, end], *self.whole)
            shapes.append(shape := self.shape("mark", x0, None if start == end else x1, **_MARK))
            if start == end > right - letter * len(label) and next_name == right >= start:
                side, room = "right", min(len(label), _LONGEST_LABEL)
            else:
                side, room = "left", min(int((next_name - start) / letter), _LONGEST_LABEL)
            if named and start >= left and room >= min(len(label), _SHORTEST_LABEL):
                next_name = start - letter * room * (side == "right")
                place = {"textposition": "end" if start == end else "top left", "textangle": 0}
                words = {"text": plain(label, room), "font": {"size": 10, "color": GREY}}
                shape["label"] = words | place | {"xanchor": side, "yanchor": "top"}
        return shapes[::-1]

    def line(self, values: np.ndarray, **look: Any) -> Trace:
        """A trace through `values`, broken at gaps. Its `customdata` holds slice numbers."""
        shown = [
            first if stop == first + 1 else first + int(np.abs(values[first:stop]).argmax())
            for first, stop in self.runs(_POINTS)
        ]
        slices, heights = broken(np.array(shown), values, self.gaps, 1 / 2)
        x, mode = self.plotted(self.positions[slices]), "lines" if len(shown) > 1 else "markers"
        look |= {"customdata": slices.tolist(), "text": [self.labels[t] for t in slices]}
        return scatter(mode, x, heights.astype(np.float32), **look)


def broken(
    points: np.ndarray, values: np.ndarray, gaps: np.ndarray, most: float
) -> tuple[np.ndarray, np.ndarray]:
    """With a NaN at each gap, unless there are over `most` a point, which would leave no line."""
    breaks = np.flatnonzero(np.diff(np.searchsorted(gaps, points))) + 1
    breaks = breaks[:0] if len(breaks) > most * len(points) else breaks
    return np.insert(points, breaks, points[breaks]), np.insert(values[points], breaks, np.nan)
