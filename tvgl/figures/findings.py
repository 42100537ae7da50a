"""A result's events and shocks as rows for the views, and as plain HTML with its settings."""

import re
from collections.abc import Iterable
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.settings import OPTIONS
from tvgl.figures.time_labels import exact_label, exact_span, positions, with_clock_times, worded

Row = dict[str, Any]
MOST_SIGNALS = 3  # that get a lane
MOST_EVENTS = 500  # in the dashboard's list, where the shocks follow them
_SENT = ("t", "last", "position", "until", "when", "type", "text", "nodes", "link")
_SENT_IF_ANY = ("shape", "rank", "weight", "burst", "mended", "opens", "frame")
_HEADLINE_SHOCK = 8.0  # deviations: real returns get to five every few months
_BURST_GAP, _FEWEST_IN_A_BURST = 5, 5  # rows between shocks, a trading week; and shocks


def event_rows(result: Estimate, events: pd.DataFrame) -> list[Row]:
    """Each event with its time in words, its places on the axis, and its signals as `nodes`.

    `t` is the first slice that lies mostly after its start, and `last` the one in which it ends.
    A tie that broke `opens` at the slice before, where its edge can still be seen.
    """
    numbers = {name: number for number, name in enumerate(result.signals)}
    starts, ends = positions(result.times), positions(result.slices.ends)
    rows = events.to_dict("records")
    for number, row in enumerate(rows, 1):
        moments = [time for time in (row["time"], row["end"]) if not pd.isna(time)]
        position, *until = positions(pd.Index(moments)).tolist()
        t = min(int(np.searchsorted((starts + ends) / 2, position)), len(starts) - 1)
        last = max(int(np.searchsorted(starts, until[0])) - 1, 0) if until else None
        row["when"] = (
            exact_span(row["time"], row["end"], worded(result))
            if until
            else exact_label(row["time"], worded(result))
        )
        row |= {"position": position, "until": until[0] if until else None, "last": last}
        row["t"] = t if last is None else min(t, last)
        row["nodes"] = [numbers[name] for name in row["signals"] if name in numbers]
        row["text"] = with_clock_times(row["text"], worded(result))
        row["link"] = _link(row, numbers)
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
    """As `event_rows`, but `t` is the slice that holds the shock.

    `mended` is the signal whose move was scaled away, and `burst` tells of the shocks around it.
    """
    numbers = {name: number for number, name in enumerate(result.signals)}
    starts, rows = positions(result.times), shocks.to_dict("records")
    for number, (row, burst) in enumerate(zip(rows, _bursts(result, shocks), strict=True), 1):
        (position,), lead = positions(pd.Index([row["time"]])).tolist(), row["signals"][0]
        row |= {"type": "shock", "position": position, "until": None, "last": None, "link": None}
        row["t"] = max(int(np.searchsorted(starts, position, "right")) - 1, 0)
        row["when"] = exact_label(row["time"], worded(result))
        row["nodes"] = [numbers[name] for name in row["signals"] if name in numbers]
        row["rank"] = f"shock {number} of {len(rows)}" if number > 1 else "the largest shock"
        row["weight"], row["burst"] = f"{row['size']:,.0f} σ", burst
        row["mended"] = lead if row["text"].endswith(f"{lead}=unmended.") else None
    return rows


def _bursts(result: Estimate, shocks: pd.DataFrame) -> list[str]:
    """A crash is many shocks in a few rows, and no one of their sentences says so."""
    readings, words = result.decomposition.readings, pd.Series("", shocks.index)
    rows = pd.Series(readings.index.searchsorted(shocks["time"]), shocks.index).sort_values()
    for _, burst in shocks.groupby((rows.diff() > _BURST_GAP).cumsum()):
        if len(burst) >= _FEWEST_IN_A_BURST:
            when = exact_span(burst["time"].min(), burst["time"].max(), worded(result))
            moved, count = len(set().union(*burst["signals"])), len(readings.names)
            words[burst.index] = (
                f"A burst from {when} holds {len(burst)} of the {len(shocks)} largest shocks, "
                f"and moved {'all' if moved == count else f'{moved:,} of the'} {count:,} signals."
            )
    return words.tolist()


def opening(result: Estimate, events: list[Row], shocks: list[Row]) -> Row | None:
    """What to show first. A market's story is its wildest day, and a machine's what lasted."""
    shock = next((row for row in shocks if not row["mended"]), None)
    if shock and result.decomposition.market and shock["size"] >= _HEADLINE_SHOCK:
        return shock
    return next(iter(events + shocks), None)


def _link(event: Row, numbers: dict[str, int]) -> dict[str, int] | None:
    """The pair whose correlation the event's sentence gives. Only a tie's is its `signals`."""
    pair, text = event["nodes"] if event["type"] == "tie" else [], event["text"]
    if event["type"] in ("network", "comovement"):
        firsts = [name for name in numbers if f"correlation of {name} and " in text]
        cited = ((a, b) for a in firsts for b in numbers if f"of {a} and {b} went" in text)
        pair = [numbers[name] for name in next(cited, ())]
    return {"source": pair[0], "target": pair[1], "lag": 0} if len(pair) == 2 else None


def for_browser(rows: list[Row]) -> list[Row]:
    """What the views take of `event_rows` and `shock_rows`: a `Finding` each."""
    return [
        {name: row[name] for name in _SENT}
        | {name: row[name] for name in _SENT_IF_ANY if row.get(name) not in (None, "")}
        | {"signals": row["signals"][:MOST_SIGNALS]}
        for row in rows
    ]


def findings_table(rows: list[Row], most: int) -> str:
    if not rows:
        return "<p>No change passes the test.</p>"
    cells = [
        (r["when"], "trend" if r["shape"] == "trend" else r["type"], r["text"], r["weight"])
        for r in rows[:most]
    ]
    rest = f"<p>And {len(rows) - most:,} smaller or less sure.</p>" if len(rows) > most else ""
    return table(cells, ("When", "Type", "What happened", "Chance")) + rest


def shocks_table(rows: list[Row], most: int) -> str:
    if not rows:
        return "<p>No signal made a sudden move.</p>"
    cells = [(row["when"], row["text"], row["weight"]) for row in rows[:most]]
    bursts = dict.fromkeys(row["burst"] for row in rows[:most] if row["burst"])
    rest = [f"And {len(rows) - most:,} smaller."] if len(rows) > most else []
    remarks = f"<p>{escape(' '.join([*rest, *bursts]))}</p>" if rest or bursts else ""
    return table(cells, ("When", "Shock", "Size")) + remarks


def settings_table(result: Estimate) -> str:
    """Every option that has a value, in the words of the dashboard's form."""
    rows = [] if result.method == "tvgl" else [("Baseline", result.method)]
    for name, option in OPTIONS.items():
        value = getattr(result.settings, name)
        text = f"{value:.4g}" if isinstance(value, float) else option.type.text(value)
        if text and option.section and not (option.when and text == "auto"):
            words = option.type.offered(value) or {"true": "On", "false": "Off"}
            rows.append((option.label, words.get(text, text)))
    state = "Converged" if result.solution.converged else "Stopped early"
    return table([*rows, ("Solver", f"{state}; duality gap {result.solution.gap:.1e}")])


def table(rows: Iterable[Iterable[str]], headings: Iterable[str] = ()) -> str:
    def line(tag: str, cells: Iterable[str]) -> str:
        inside = (f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(inside)}</tr>"

    head = f"<thead>{line('th', headings)}</thead>" if headings else ""
    body = "".join(line("td", row) for row in rows)
    return f'<table class="table">{head}<tbody>{body}</tbody></table>'


def text_list(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ul>"


def chance(p: float) -> str:
    """No null is known well enough to tell smaller ones apart."""
    return "p < 0.001" if p < 0.001 else f"p = {p:.{3 if p < 0.01 else 2}f}"
