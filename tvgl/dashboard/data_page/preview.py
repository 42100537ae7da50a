"""What the page shows of a draft: a summary, notes, small plots and the first rows."""

from typing import Any
from urllib.parse import quote

import numpy as np
from dash import html

from tvgl.dashboard.components import box
from tvgl.dashboard.data_page.drafts import Draft
from tvgl.dashboard.messages import by_weight
from tvgl.data.subset import format_time
from tvgl.data.table import seconds_of
from tvgl.data.wording import counted
from tvgl.figures.base import BLUE, GREY

MOST_SIGNALS = 48
ROWS = 5
WIDTH, HEIGHT = 200, 40


def summary(draft: Draft) -> str:
    table = draft.table
    size = f"{counted(len(table), 'row')} · {counted(table.shape[1], 'signal')}"
    if len(draft.used) < table.shape[1]:
        size += f", {len(draft.used):,} in the network"
    unit = " s" if table.index.dtype.kind == "f" else ""
    return f"{size} · {format_time(table.index[0])} to {format_time(table.index[-1])}{unit}"


def notes(draft: Draft) -> list[html.Li]:
    """Those that call for a decision come first, and then those that change what is analysed."""
    kinds = by_weight(draft.notes, draft.table.attrs.get("problems", []))
    looks = {"doubts": "message warning", "changes": "weighty", "routine": "routine"}
    return [html.Li(note, className=looks[kind]) for kind, own in kinds.items() for note in own]


def plots(draft: Draft) -> list[Any]:
    table, labels = draft.table, draft.table.attrs.get("labels", {})
    units, seconds = table.attrs.get("units", {}), seconds_of(table.index)
    positions = (seconds - seconds[0]) / ((seconds[-1] - seconds[0]) or 1)
    cards: list[Any] = []
    for name in table.columns[:MOST_SIGNALS]:
        values, used = table[name].to_numpy(), name in draft.used
        remark = " · ".join(filter(None, [units.get(name), _coverage(values) or labels.get(name)]))
        caption = [html.B(name, title=name), html.Span(remark if used else "left out")]
        image = html.Img(src=sparkline(positions, values, BLUE if used else GREY), alt="")
        cards.append(html.Figure([html.Figcaption(caption), image]))
    if (rest := table.shape[1] - MOST_SIGNALS) > 0:
        cards.append(box(f"and {rest:,} more; choose signals to see them", "hint"))
    return cards


def _coverage(values: np.ndarray) -> str:
    """A signal on its own clock is absent from most rows, yet nothing of it is missing."""
    missing = np.isnan(values)
    if missing.mean() > 0.5:
        return f"in {np.sum(~missing):,} of {len(values):,} rows"
    return f"{max(missing.mean(), 0.01):.0%} missing" if missing.any() else ""


def sparkline(positions: np.ndarray, values: np.ndarray, colour: str) -> str:
    """A small SVG, as an address. A pixel shows its lowest and highest value, so spikes stay."""
    seen = ~np.isnan(values)
    path = ""
    if seen.any():
        scaled = values[seen] / (np.abs(values[seen]).max() or 1)
        span = np.ptp(scaled)
        heights = 2 + (HEIGHT - 4) * ((scaled.max() - scaled) / span if span else 0.5 + 0 * scaled)
        pixels, starts = np.unique((positions[seen] * WIDTH).astype(int), return_index=True)
        lows, highs = np.minimum.reduceat(heights, starts), np.maximum.reduceat(heights, starts)
        steps = np.diff(pixels, prepend=pixels[0] - 1)
        joined = steps <= 3 * np.median(steps)
        joined[0] = False
        path = "".join(
            f"{'L' if join else 'M'}{x} {low:.1f}V{high:.1f}"
            for join, x, low, high in zip(joined, pixels, lows, highs, strict=True)
        )
    svg = (
        f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {HEIGHT}' "
        f"preserveAspectRatio='none'><path d='{path}' fill='none' stroke='{colour}' "
        "stroke-linecap='round' stroke-linejoin='round' vector-effect='non-scaling-stroke'/></svg>"
    )
    return f"data:image/svg+xml,{quote(svg)}"


def first_rows(draft: Draft) -> html.Table:
    part = draft.table.iloc[:, :MOST_SIGNALS]
    units = part.attrs.get("units", {})
    titles = [f"{name} ({units[name]})" if name in units else name for name in part.columns]
    header = [html.Th(str(part.index.name or "Time"))]
    header += [html.Th(title, className="number", title=title) for title in titles]
    is_whole = len(part) <= ROWS + 1
    shown = part if is_whole else part.iloc[[*range(ROWS - 1), -1]]
    rows = [
        html.Tr([html.Td(format_time(time)), *map(_cell, values)])
        for time, *values in shown.itertuples()
    ]
    if not is_whole:
        rows.insert(-1, html.Tr(html.Td("…", colSpan=len(header))))
    return html.Table([html.Thead(html.Tr(header)), html.Tbody(rows)], className="table")


def _cell(value: float) -> html.Td:
    digits = 12 if abs(value) >= 1e6 else 7
    return html.Td("–" if np.isnan(value) else f"{value:.{digits}g}", className="number")
