"""What `tvgl fit` prints, for people or as JSON."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from tvgl.analysis.regimes.find import Regimes
from tvgl.api.result import Result
from tvgl.commands.common import bullets, say, say_rest
from tvgl.data.subset import format_time
from tvgl.data.wording import counted
from tvgl.figures.findings import chance
from tvgl.io.export import plain_events

MOST_ROWS = 20
_ORDERS = {"size": "largest first", "time": "in order of time"}
_ARRAYS = ("names", "times", "deviation", "structure_deviation", "edge_counts", "notes")


def document(result: Result, findings: dict[str, Any]) -> dict[str, Any]:
    """`findings` has the shifts and whatever else was asked for, under its key in the JSON."""
    solved = {"converged": result.solution.converged, "gap": result.solution.gap}
    arrays = {name: getattr(result, name) for name in _ARRAYS}
    if (events := findings.get("events")) is not None:
        findings = findings | {"events": plain_events(events)}
    if regimes := findings.get("regimes"):
        starts = regimes.labels[regimes.labels.diff() != 0].rename_axis("time").reset_index()
        runs = dict(zip(regimes.runs.index, regimes.runs.to_numpy(), strict=True))
        found = {"summary": regimes.summary, "starts": starts, "runs": runs}
        findings = findings | {"regimes": found}
    return findings | {"settings": asdict(result.settings)} | arrays | solved


def print_findings(result: Result, findings: dict[str, Any], order: str) -> None:
    settings, shifts = result.settings, findings["shifts"].drop(columns=["before", "after"])
    say(
        f"{counted(len(result.names), 'signal')}, {counted(len(result.times), 'slice')}, "
        f"{result.edge_counts.mean():.1f} edges a slice; penalty {settings.penalty}, "
        f"lam {settings.lam:.4g}, beta {settings.beta:.4g}; duality gap {result.solution.gap:.1e}"
    )
    say(*bullets(result.notes))
    if "events" in findings:
        events = findings["events"]
        labels = [f"{e.type:10}  {chance(e.p_value):9}" for e in events.itertuples()]
        none = "No events: nothing changes by more than chance would explain."
        _print_list(f"Events, {_ORDERS[order]}", events, labels, none)
    if "shocks" in findings:
        labels = [f"{size:5.1f}σ" for size in findings["shocks"]["size"]]
        none = "No shocks: no signal moves by five deviations at once."
        _print_list(f"Shocks, {_ORDERS[order]}", findings["shocks"], labels, none)
    if "regimes" in findings:
        _print_regimes(findings["regimes"])
    if shifts.empty:
        say("\nNo shifts: the network does not change. A smaller --beta shows weaker changes.")
    else:
        _print_table("Shifts, largest first", shifts.assign(time=shifts["time"].map(format_time)))
    if "baselines" in findings:
        peaks = [
            (method, format_time(result.times[change.argmax()]), change.max() / change.mean())
            for method, change in ({"tvgl": result.deviation} | findings["baselines"]).items()
            if change.any()
        ]
        columns = ["method", "time", "times the mean change"]
        _print_table("Largest change by method", pd.DataFrame(peaks, columns=columns))
    if at := findings.get("at"):
        _print_table(f"Edges inferred at {at['time']}, strongest first", at["edges"])


def _print_regimes(regimes: Regimes) -> None:
    say("\nRegimes, in order of first appearance:")
    for each in regimes.summary.itertuples():
        visits = counted(each.visits, "visit")
        say(f"{each.regime:2}  {each.share:4.0%}  {visits:>10}  {each.text}")
    if len(regimes.runs) > 1:
        shares = regimes.runs.map("{:.0%}".format).rename_axis(columns=None).reset_index()
        _print_table("Each run's share of each regime", shares)


def _print_list(title: str, found: pd.DataFrame, labels: list[str], none: str) -> None:
    say(f"\n{none if found.empty else f'{title}:'}")
    times = [format_time(time) for time in found["time"][:MOST_ROWS]]
    for time, label, text in zip(times, labels, found["text"], strict=False):
        say(f"{time:>{max(map(len, times))}}  {label}  {text}")
    say_rest(len(found), MOST_ROWS)


def _print_table(title: str, table: pd.DataFrame) -> None:
    text = table.head(MOST_ROWS).to_string(index=False, float_format="{:.3g}".format)
    say(f"\n{title}:\n{'none' if table.empty else text}")
    say_rest(len(table), MOST_ROWS)
