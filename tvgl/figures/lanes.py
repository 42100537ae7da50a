"""The evidence: recorded signals and the backdrop, in lanes on the shared time axis."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.data.prepare.ranks import normal_scores
from tvgl.figures import base, time_labels
from tvgl.figures.base import BLUE, GREEN, GREY, ORANGE, RED, VIOLET, Figure, Trace, axis, plain
from tvgl.figures.charts import node_shares, result_rows
from tvgl.figures.elements import shown_evidence
from tvgl.figures.findings import MOST_SIGNALS
from tvgl.figures.regimes.ribbon import ribbon_trace, visit_shapes
from tvgl.figures.regimes.shown import ShownRegimes
from tvgl.figures.time_axis import TimeAxis, broken

Lane = tuple[str, list[Trace]]  # a title, in Plotly's markup, and the lines under it

_BAND = "rgba(59,125,221,0.18)"
_RUNS = 500  # about one a pixel
_FEWEST_ROWS_A_CORRELATION = 30
_TITLE_SHARE = 0.055  # of the figure's height
_RIBBON_SHARE = 0.06
_BACKDROP_HEIGHT = 0.85  # of another lane's


def lanes_figure(
    time: TimeAxis,
    result: Estimate,
    signals: Sequence[str] = (),
    edge: Mapping[str, int] | None = None,
    inspected: bool = False,
    shocks: Sequence[Mapping[str, Any]] = (),
    regimes: ShownRegimes | None = None,
) -> Figure:
    """`signals` need not be in the network, unless one is `inspected` and gets a lane of its ties.

    So does an `edge`, which has source, target and lag. Each of `shocks` has a position, signals,
    and the number that its dot carries as `meta`.
    """
    lanes, table = [], result_rows(result)
    if edge:
        ends = dict.fromkeys((edge["source"], edge["target"]))
        signals = [result.signals[end] for end in ends]
        lanes.append(_tie(time, result, edge["source"], edge["target"], edge["lag"]))
    elif inspected:
        lanes.append(_centrality(time, result, result.signals.index(signals[0])))
    for name in (name for name in signals[:MOST_SIGNALS] if name in table):
        title, line, _ = recorded_line(time, table, name)
        lanes.append((title, [line, *_dots(time, table[name], shocks)]))
    heights = [1.0] * len(lanes) + [_BACKDROP_HEIGHT] * 2
    return stacked(time, [*lanes, *_backdrop(time, result)], heights, regimes)


def most_changed(result: Estimate, t: int | None = None) -> list[str]:
    """The signals to show where none is chosen: those of the change into slice `t`, or of all."""
    shares = node_shares(result)
    sizes = (shares**2).sum(0) if t is None else shares[t]
    return [result.signals[node] for node in np.argsort(-sizes, kind="stable")[:MOST_SIGNALS]]


def thinned(values: np.ndarray, runs: int = _RUNS) -> np.ndarray:
    """The places of the first and last value, and of the lowest and highest of each short run."""
    if len(values) <= 2 * runs:
        return np.arange(len(values))
    length = -(-len(values) // runs)
    rows = np.pad(values, (0, -len(values) % length), "edge").reshape(-1, length)
    extremes = np.arange(len(rows)) * length + [rows.argmin(1), rows.argmax(1)]
    return np.union1d(extremes, [0, len(values) - 1])


def _line(time: TimeAxis, values: np.ndarray, name: str, colour: str, style: str = ".2f") -> Trace:
    hover = f"%{{text}}: {name.lower()} %{{y:{style}}}<extra></extra>"
    return time.line(values, name=name, line={"color": colour, "width": 1.5}, hovertemplate=hover)


def _keys(lines: list[Trace]) -> str:
    key = '<span style="fill: {line[color]}">━</span> <b>{name}</b>'
    return "   ".join(map(key.format_map, lines))


def shaded(low: Trace, high: Trace, colour: str) -> list[Trace]:
    """The two edges of a band, of which the second fills it."""
    look = {"hoverinfo": "skip"}
    return [low | look, high | look | {"fill": "tonexty", "fillcolor": colour}]


def _backdrop(time: TimeAxis, result: Estimate) -> list[Lane]:
    volatility = _line(time, result.backdrop["volatility"].to_numpy(), "Volatility", ORANGE)
    comovement = _line(time, result.backdrop["comovement"].to_numpy(), "Comovement", GREEN, ".0%")
    return [
        ("<b>Volatility</b> of all signals; 1 is usual", [volatility]),
        ("<b>Comovement</b>: the share that is common", [comovement]),
    ]


def _centrality(time: TimeAxis, result: Estimate, node: int) -> Lane:
    signals, ties = len(result.signals), np.abs(_partial_correlations(result, node))
    centrality = ties.sum(1) - ties[:, node]
    for lagged in range(node + signals, len(result.names), signals):
        leads = np.abs(_partial_correlations(result, lagged))[:, :signals]
        centrality += leads.sum(1) - leads[:, node]
    lines = [_line(time, centrality, "Sum of its edges’ sizes", VIOLET)]
    return _keys(lines), lines


def _tie(time: TimeAxis, result: Estimate, source: int, target: int, lag: int) -> Lane:
    """The two correlations are those of an event's sentence: plain, and net of the model."""
    column = lag * len(result.signals) + source
    edge = _partial_correlations(result, column)[:, target]
    lines, parts = [_line(time, edge, "Edge", BLUE)], result.decomposition
    pair = [result.signals[source], result.signals[target]]
    starts = np.searchsorted(time_labels.positions(parts.readings.index), time.positions)
    for name, colour, names, rows, scored in (
        ("Correlation", GREY, parts.readings.names, parts.readings.values, np.asarray),
        ("Net correlation", ORANGE, parts.residuals.names, parts.even, normal_scores),
    ):
        if set(pair) <= set(names):  # The paper's network keeps signals that events set aside.
            first, second = scored(rows[:, [names.index(each) for each in pair]]).T
            earlier = pd.Series(first).shift(lag).to_numpy()
            lines.append(_line(time, _moving_correlation(earlier, second, starts), name, colour))
    band = _band(time, result, column, target)
    key = f'   <span style="fill: {BLUE}; fill-opacity: 0.3">█</span> <b>95%</b>'
    return _keys(lines) + key * bool(band), lines + band


def _band(time: TimeAxis, result: Estimate, column: int, other: int) -> list[Trace]:
    """An edge's interval, if it has been tested."""
    if column == other or (evidence := shown_evidence(result)) is None:
        return []
    first, second = np.sort([[column], [other]], axis=0)
    tests = [evidence.of_pairs(t, first, second) for t in evidence.starts]
    lengths = np.diff([*evidence.starts, len(result.times)])
    low, high = (np.repeat([each[end][0] for each in tests], lengths) for end in ("low", "high"))
    line = partial(time.line, line={"width": 0})
    return shaded(line(low, name="95% from"), line(high, name="95% to"), _BAND)


def _moving_correlation(x: np.ndarray, y: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Around each slice, whose first rows are `starts`, over enough slices to steady it."""
    rows = max(_FEWEST_ROWS_A_CORRELATION, len(x) / 20)
    reach, places = int(np.ceil(rows * len(starts) / len(x))) // 2, np.arange(len(starts))
    bounds, seen = np.append(starts, len(x)), np.isfinite(x + y)
    first = bounds[np.maximum(places - reach, 0)]
    stop = bounds[np.minimum(places + reach + 1, len(starts))]

    def total(values: np.ndarray) -> np.ndarray:
        sums = np.append(0, np.cumsum(np.where(seen, values, 0.0)))
        return sums[stop] - sums[first]

    counts = np.maximum(total(seen), 1)
    xy, xx, yy = (total(a * b) - total(a) * total(b) / counts for a, b in ((x, y), (x, x), (y, y)))
    moving = np.minimum(xx, yy) > 1e-9 * counts
    return np.where(moving, np.clip(xy / np.sqrt(np.where(moving, xx * yy, 1)), -1, 1), np.nan)


def _partial_correlations(result: Estimate, column: int) -> np.ndarray:
    """(T, p) of one column with every other."""
    matrices = result.matrices  # One at a time: together they may fill the memory.
    rows = np.array([matrices[t][column].copy() for t in range(len(matrices))])
    scale = np.sqrt(matrices.diagonal(axis1=1, axis2=2))
    return 0.0 - rows / (scale * scale[:, [column]])


def recorded_line(
    time: TimeAxis, table: pd.DataFrame, name: str, scores: np.ndarray | None = None
) -> tuple[str, Trace, np.ndarray]:
    """Its title, line, and each point's place among its readings. No peak of `scores` is lost."""
    signal = table[name].dropna()
    positions, gaps = time_labels.positions(signal.index), time_labels.gaps(signal.index)
    first, stop = np.searchsorted(positions, time.span) if time.span else (0, len(signal))
    first = max(first - 1, 0)
    values = signal.to_numpy(dtype=float)
    kept = first + thinned(values[first : stop + 1])
    if scores is not None:
        kept = np.union1d(kept, first + thinned(scores[first : stop + 1], _RUNS // 2))
    points, y = broken(kept, values, gaps, 1 / 4)
    trace = _points(time, "lines", positions[points], y, "%{y:.5g}")
    trace |= {"name": plain(name), "line": {"color": GREY, "width": 1.2}}
    trace["customdata"] = time_labels.holding(time.positions, positions[points])
    unit = table.attrs.get("units", {}).get(name)
    unit = f" in {plain(unit, 12)}" if unit and unit not in name else ""
    return f"<b>{plain(name, 44)}</b>, as recorded{unit}", trace, points


def _dots(time: TimeAxis, signal: pd.Series, shocks: Sequence[Mapping[str, Any]]) -> list[Trace]:
    low, high = time.span or (-np.inf, np.inf)
    own = [s for s in shocks if signal.name in s["signals"] and low <= s["position"] <= high]
    if not own:
        return []
    places, signal = [shock["position"] for shock in own], signal.dropna()
    y = np.interp(places, time_labels.positions(signal.index), signal)
    dots = _points(time, "markers", places, y, "a shock, to %{y:.5g}")
    numbers = [shock["number"] for shock in own]
    return [dots | {"name": "Shocks", "meta": numbers, "marker": {"color": RED, "size": 6}}]


def _points(time: TimeAxis, mode: str, places: Any, y: np.ndarray, words: str) -> Trace:
    """Hovering gives the time, and then `words`. Plotly knows no times of day without dates."""
    trace, when = base.scatter(mode, time.plotted(places), y), "%{x}"
    if time_labels.is_clock(time.times):
        trace["hovertext"] = [time_labels.clock_time(place, time.times) for place in places]
        when = "%{hovertext}"
    return trace | {"hovertemplate": f"{when}: {words}<extra></extra>"}


def stacked(
    time: TimeAxis, lanes: list[Lane], heights: list[float], regimes: ShownRegimes | None = None
) -> Figure:
    """Under the ribbon of `regimes`, if there are several."""
    layout: dict[str, Any] = {"hovermode": "closest", "hoverdistance": -1}
    traces, titles, shapes = list[Trace](), [], time.shapes()

    def add(number: int, lines: list[Trace], **settings: Any) -> None:
        suffix = str(number + 1) if number else ""
        layout[f"yaxis{suffix}"] = axis(fixedrange=True, **settings)
        traces.extend(line | {"yaxis": f"y{suffix}"} for line in lines)

    room = 1 - _RIBBON_SHARE if regimes and len(regimes.titles) > 1 else 1.0
    bottoms = room * (1 - np.cumsum(heights) / np.sum(heights))
    look = {"xshift": 12 - time.gutter, "borderpad": 0, "font": {"size": 11}}
    for number, (title, lines) in enumerate(lanes):
        top = float(bottoms[number - 1] if number else room) - _TITLE_SHARE
        add(number, lines, domain=[float(bottoms[number]) + 0.008, top], **_scale(lines))
        titles.append(base.heading(title, top, **look))
    layout["xaxis"] = time.layout(anchor=traces[-1]["yaxis"], showticklabels=False, showgrid=True)
    if regimes and room < 1:
        name = {"tickvals": [0.5], "ticktext": ["<b>Regime</b> "], "range": [0, 1]}
        add(len(lanes), [ribbon_trace(time, regimes)], domain=[room + 0.01, 1], **name)
        shapes += visit_shapes(time, regimes)
    return time.figure(traces, top=4, bottom=2, annotations=titles, shapes=shapes, **layout)


def _scale(lines: list[Trace]) -> dict[str, Any]:
    """Lines that are worked out for each slice are read from zero."""
    values = np.concatenate([*(line["y"] for line in lines), [0.0] * ("text" in lines[0])])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    if high - low <= 1e-12 * abs(high):
        low, high = low - (abs(low) or 1) / 2, high + (abs(high) or 1) / 2
    margin = 0.06 * (high - low)
    percent = {"tickformat": ".0%"} if ":.0%" in lines[0].get("hovertemplate", "") else {}
    ticks = {"tickvals": round_ticks(low, high), "tickfont": {"size": 9.5}, "showgrid": True}
    return {"range": [low - margin, high + margin]} | ticks | percent


def round_ticks(low: float, high: float) -> list[float]:
    """Two round values, well apart and clear of the titles. Plotly's own would be one or five."""
    length = high - low
    for step in 10 ** np.floor(np.log10(length)) * np.array([5, 2, 1, 0.5, 0.2, 0.1]):
        first, last = np.ceil((low + 0.05 * length) / step), np.floor(high / step)
        if (last - first) * step >= 0.4 * length:
            break
    return [float(f"{count * step:.12g}") for count in (first, last)]
