"""A result's events and shocks as rows for the views."""

import re
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.figures import time_labels
from tvgl.figures.time_labels import exact_label, exact_span, positions, worded

Row = dict[str, Any]
MOST_SIGNALS = 3  # that get a lane
MOST_EVENTS = 500  # in the dashboard's list, where the shocks follow them
_SENT = ("t", "last", "position", "until", "when", "type", "text", "nodes", "link")
_SENT_IF_ANY = ("shape", "rank", "weight", "burst", "mended", "opens", "frame")
_HEADLINE_SHOCK = 8.0  # deviations: real returns get to five every few months
_BURST_GAP, _FEWEST_IN_A_BURST = 5, 5  # rows between shocks, a trading week; and shocks


def placed_rows(result: Estimate, found: pd.DataFrame) -> list[Row]:
    """Each finding with its time in words, its places on the axis, and its signals as `nodes`.

    `t` and `last` are the slices that hold its start and its end.
    """
    numbers = {name: number for number, name in enumerate(result.signals)}
    starts, times, rows = positions(result.times), worded(result), found.to_dict("records")
    for row in rows:
        ends = [time for time in (row["time"], row.get("end")) if not pd.isna(time)]
        places = positions(pd.Index(ends))
        row |= {"until": None, "last": None, "link": None}
        row |= zip(("position", "until"), places.tolist(), strict=False)
        row |= zip(("t", "last"), time_labels.holding(starts, places).tolist(), strict=False)
        start, end = ends[0], ends[-1]
        row["when"] = exact_label(start, times) if start == end else exact_span(start, end, times)
        row["nodes"] = [numbers[name] for name in row["signals"] if name in numbers]
    return rows


def event_rows(result: Estimate, events: pd.DataFrame) -> list[Row]:
    """As `placed_rows`, but `t` is the first slice that lies mostly after the event's start.

    A tie that broke `opens` at the slice before, where its edge can still be seen.
    """
    rows, starts, times = placed_rows(result, events), positions(result.times), worded(result)
    middles = (starts + positions(result.slices.ends)) / 2
    for number, row in enumerate(rows, 1):
        row["t"] = min(int(np.searchsorted(middles, row["position"])), len(starts) - 1)
        if row["until"] is not None:  # An event's end is the first row after it.
            row["last"] = max(int(np.searchsorted(starts, row["until"])) - 1, 0)
            row["t"] = min(row["t"], row["last"])
        row["text"] = time_labels.with_clock_times(row["text"], times)
        row["link"] = _link(row, result.signals)
        if row["type"] == "tie" and row["link"] and row["t"] and _is_broken(result, row):
            row["opens"] = row["t"] - 1
        row["rank"] = f"event {number} of {len(rows):,}" if len(rows) > 1 else "the only event"
        row["weight"] = chance(row["p_value"])
    return rows


def opening_slice(row: Row) -> int:
    return int(row["opens" if "opens" in row else "t"])


def _is_broken(result: Estimate, tie: Row) -> bool:
    """By its sentence, which holds for every λ; or else by this network."""
    pair = tie["link"]["source"], tie["link"]["target"]
    was, now = (result.matrices[t][pair] for t in (tie["t"] - 1, tie["t"]))
    return bool(re.search(r" broke\b", tie["text"]) or (was and not now))


def shock_rows(result: Estimate, shocks: pd.DataFrame) -> list[Row]:
    """`mended` is the signal whose move was scaled away; `burst` tells of the shocks around it."""
    rows = placed_rows(result, shocks.assign(type="shock", burst=_bursts(result, shocks)))
    for number, row in enumerate(rows, 1):
        row["rank"] = f"shock {number} of {len(rows)}" if number > 1 else "the largest shock"
        row["weight"], lead = f"{row['size']:,.0f} σ", row["signals"][0]
        row["mended"] = lead if row["text"].endswith(f"{lead}=unmended.") else None
    return rows


def _bursts(result: Estimate, shocks: pd.DataFrame) -> list[str]:
    """A crash is many shocks in a few rows, and no one of their sentences says so."""
    readings, words = result.decomposition.readings, np.full(len(shocks), "", object)
    rows = readings.index.searchsorted(shocks["time"])
    order = np.argsort(rows)
    for own in np.split(order, np.flatnonzero(np.diff(rows[order]) > _BURST_GAP) + 1):
        if len(own) >= _FEWEST_IN_A_BURST:
            times = shocks["time"].iloc[own]
            when = exact_span(times.min(), times.max(), worded(result))
            moved, count = len(set().union(*shocks["signals"].iloc[own])), len(readings.names)
            words[own] = (
                f"A burst from {when} holds {len(own)} of the {len(shocks)} largest shocks, "
                f"and moved {'all' if moved == count else f'{moved:,} of the'} {count:,} signals."
            )
    return words.tolist()


def opening(result: Estimate, events: list[Row], shocks: list[Row]) -> Row | None:
    """What to show first. A market's story is its wildest day, and a machine's what lasted."""
    shock = next((row for row in shocks if not row["mended"]), None)
    if shock and result.decomposition.market and shock["size"] >= _HEADLINE_SHOCK:
        return shock
    return next(iter(events + shocks), None)


def _link(event: Row, signals: list[str]) -> dict[str, int] | None:
    """The pair whose correlation the event's sentence gives. Only a tie's is its `signals`."""
    pair, text = event["nodes"] if event["type"] == "tie" else [], event["text"]
    if event["type"] in ("network", "comovement"):
        firsts = [name for name in signals if f"correlation of {name} and " in text]
        cited = ((a, b) for a in firsts for b in signals if f"of {a} and {b} went" in text)
        pair = [signals.index(name) for name in next(cited, ())]
    return {"source": pair[0], "target": pair[1], "lag": 0} if len(pair) == 2 else None


def for_browser(rows: list[Row]) -> list[Row]:
    """What the views take of `event_rows` and `shock_rows`: a `Finding` each."""
    return [
        {name: row[name] for name in _SENT}
        | {name: row[name] for name in _SENT_IF_ANY if row.get(name) not in (None, "")}
        | {"signals": row["signals"][:MOST_SIGNALS]}
        for row in rows
    ]


def chance(p: float) -> str:
    """No null is known well enough to tell smaller ones apart."""
    return "p < 0.001" if p < 0.001 else f"p = {p:.{3 if p < 0.01 else 2}f}"
