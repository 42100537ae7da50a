"""What `tvgl fit` prints, for people or as JSON."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from tvgl.api.result import Result
from tvgl.commands.common import print_json, print_notes, printable
from tvgl.data.subset import format_time
from tvgl.data.wording import counted

MOST_ROWS = 20


@dataclass
class Findings:
    result: Result
    shifts: pd.DataFrame
    baselines: dict[str, np.ndarray] = field(default_factory=dict)  # deviations, by method
    networks: dict[str, pd.DataFrame] = field(default_factory=dict)  # edges, by the time asked for


def print_findings(findings: Findings, as_json: bool) -> None:
    if as_json:
        print_json(_document(findings))
    else:
        _print_report(findings)


def _document(findings: Findings) -> dict[str, Any]:
    result = findings.result
    document = {
        "shifts": findings.shifts.to_dict("records"),
        "settings": asdict(result.settings),
        "names": result.names,
        "times": result.times,
        "deviation": result.deviation,
        "structure_deviation": result.structure_deviation,
        "edge_counts": result.edge_counts,
        "converged": result.solution.converged,
        "gap": result.solution.gap,
        "notes": result.notes,
    }
    if findings.baselines:
        document["baselines"] = findings.baselines
    for time, edges in findings.networks.items():
        document["at"] = {"time": time, "edges": edges.to_dict("records")}
    return document


def _print_report(findings: Findings) -> None:
    result, settings = findings.result, findings.result.settings
    print(
        f"{counted(len(result.names), 'signal')}, {counted(len(result.times), 'slice')}, "
        f"{result.edge_counts.mean():.1f} edges a slice; penalty {settings.penalty}, "
        f"lam {settings.lam:.4g}, beta {settings.beta:.4g}; duality gap {result.solution.gap:.1e}"
    )
    print_notes(result.notes)
    if findings.shifts.empty:
        print("\nNo shifts: the network does not change. A smaller --beta shows weaker changes.")
    else:
        shifts = findings.shifts.drop(columns=["before", "after"], errors="ignore")
        _print_table("Shifts, largest first", shifts.assign(time=shifts["time"].map(format_time)))
    if findings.baselines:
        peaks = [
            (method, format_time(result.times[change.argmax()]), change.max() / change.mean())
            for method, change in ({"tvgl": result.deviation} | findings.baselines).items()
            if change.any()
        ]
        columns = ["method", "time", "times the mean change"]
        _print_table("Largest change by method", pd.DataFrame(peaks, columns=columns))
    for time, edges in findings.networks.items():
        _print_table(f"Edges inferred at {time}, strongest first", edges)


def _print_table(title: str, table: pd.DataFrame) -> None:
    text = table.head(MOST_ROWS).to_string(index=False, float_format="{:.3g}".format)
    print(printable(f"\n{title}:\n{'none' if table.empty else text}"))
    if len(table) > MOST_ROWS:
        print(f"and {len(table) - MOST_ROWS:,} more; --json lists them all")
