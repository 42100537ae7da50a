"""A result's events, settings and notes as plain HTML, for the report and for notebooks."""

from collections.abc import Iterable
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.settings import OPTIONS
from tvgl.figures.time_labels import exact_label, exact_span, positions

Row = dict[str, Any]
_SENT = ("t", "last", "position", "until", "when", "type", "text", "nodes", "link")


def event_rows(result: Estimate, events: pd.DataFrame) -> list[Row]:
    """Each event with its time in words, its places on the axis, and its signals as `nodes`.

    `t` is the first slice that lies mostly after its start, and `last` the one in which it ends.
    """
    numbers = {name: number for number, name in enumerate(result.signals)}
    starts, ends = positions(result.times), positions(result.slices.ends)
    rows = events.to_dict("records")
    for row in rows:
        moments = [time for time in (row["time"], row["end"]) if not pd.isna(time)]
        position, *until = positions(pd.Index(moments)).tolist()
        t = min(int(np.searchsorted((starts + ends) / 2, position)), len(starts) - 1)
        last = max(int(np.searchsorted(starts, until[0])) - 1, 0) if until else None
        row["when"] = (
            exact_span(row["time"], row["end"], result.times)
            if until
            else exact_label(row["time"], result.times)
        )
        row |= {"position": position, "until": until[0] if until else None, "last": last}
        row["t"] = t if last is None else min(t, last)
        row["nodes"] = [numbers[name] for name in row["signals"] if name in numbers]
        row["link"] = _link(row, numbers)
    return rows


def _link(event: Row, numbers: dict[str, int]) -> dict[str, int] | None:
    """The pair whose correlation the event's sentence gives. A network's is named only there."""
    pair, text = event["nodes"] if event["type"] == "tie" else [], event["text"]
    if event["type"] == "network":
        firsts = [name for name in numbers if f"correlation of {name} and " in text]
        cited = ((a, b) for a in firsts for b in numbers if f"of {a} and {b} went" in text)
        pair = [numbers[name] for name in next(cited, ())]
    return {"source": pair[0], "target": pair[1], "lag": 0} if len(pair) == 2 else None


def for_browser(rows: list[Row]) -> list[Row]:
    """What the views take of `event_rows`: a `Finding` each."""
    return [
        {name: row[name] for name in _SENT} | {"chance": chance(row["p_value"])} for row in rows
    ]


def findings_table(rows: list[Row], total: int) -> str:
    if not rows:
        return "<p>No change passes the test.</p>"
    cells = [(r["when"], r["type"], r["text"], chance(r["p_value"])) for r in rows]
    rest = f"<p>And {total - len(rows):,} less clear.</p>" if total > len(rows) else ""
    return table(cells, ("When", "Type", "What happened", "Chance")) + rest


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
