"""`tvgl stream`: one line of JSON for each slice of a file or a feed."""

import argparse
import sys
from dataclasses import asdict
from pathlib import Path
from time import sleep
from typing import Any

import numpy as np

import tvgl
from tvgl.analysis.networks import edge_table
from tvgl.analysis.option_types import require_choice
from tvgl.analysis.settings import Settings
from tvgl.commands import common
from tvgl.commands.model_flags import add_model_flags, model_options
from tvgl.data.follow.feed import Feed, feed_overrides
from tvgl.data.follow.tail import FileTail, PipeTail
from tvgl.engine.penalties import PENALTIES
from tvgl.errors import InputError
from tvgl.streaming.alerts import Alert
from tvgl.streaming.followed import Followed
from tvgl.streaming.incident_alerts import OPENING_ROWS, IncidentWatch
from tvgl.streaming.live_fit import LiveFit, Step, changes_into
from tvgl.streaming.replay import Replay, SliceRows
from tvgl.streaming.sliding_window import require_memory_length

_POLL_SECONDS = 0.02
_NO_SLICE: dict[str, Any] = {
    "slice": 0,
    "time": None,
    "edges": [],
    "node_change": {},
    "gap": 0,
    "converged": True,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "A line has the network, and any alert. Notes go to standard error."
    add = parser.add_argument
    add("file", metavar="FILE", help="a file, or - for CSV on standard input")
    add("--follow", action="store_true", help="wait for more rows of a growing CSV, until Ctrl-C")
    add("--alerts-only", action="store_true", help="print a line for each alert, and no networks")
    common.add_reference_option(parser)
    add("--memory", type=int, default=10, metavar="M", help="slices solved again each time (10)")
    add_model_flags(parser, "the model (from the past only; a feed's window is 10 rows)", True)
    common.add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    notes: list[str] = []
    source = _source(args, notes)
    whole = source.recorded if isinstance(source, Replay) else None
    incidents = IncidentWatch(common.read_reference(args), whole) if args.reference else None
    fit, previous, line = None, None, _NO_SLICE
    while not source.ended:
        slices = source.take(1, notes)
        if isinstance(source, Followed):
            _print_alerts(source.outages(previous.number if previous else 0), line, args)
        for rows in slices:
            fit = fit or _fit(source, incidents, args, notes)
            step = fit.observe(rows, notes)
            _print_notes(notes)
            line, alerts = _line(rows, step, previous or step, fit.names), list(step.alerts)
            if not args.alerts_only:
                common.print_json(line | {"alert": asdict(alerts.pop(0)) if alerts else None})
            _print_alerts(alerts, line, args)
            previous = step
        if not slices:
            _print_notes(notes)
            sleep(_POLL_SECONDS)
    if fit is None:
        raise InputError(
            "The feed ended before two rows of numbers had come. "
            "A feed needs a line for each time and a column for each signal."
        )
    if incidents and not incidents.has_begun:
        raise InputError(
            f"The feed ended before {OPENING_ROWS} rows had come, so nothing was checked. "
            "Give more rows, or name the file itself."
        )
    return 0


def _source(args: argparse.Namespace, notes: list[str]) -> Replay | Followed:
    # A feed may be slow to start, and a mistyped option should not wait for it.
    settings, reading = Settings(**model_options(args)), common.reading_options(args)
    require_choice("penalty", settings.penalty, tuple(PENALTIES))
    require_memory_length(args.memory)
    if args.file != "-" and not args.follow:
        return Replay(tvgl.read(common.paths(args), **reading), settings, notes)
    if args.more:
        raise InputError("Only one file can be followed. Leave out the others, or --follow.")
    asked = feed_overrides(reading)
    lines = PipeTail(sys.stdin.fileno()) if args.file == "-" else FileTail(Path(args.file))
    return Followed(Feed(lines, asked), settings, notes)


def _fit(
    source: Replay | Followed,
    incidents: IncidentWatch | None,
    args: argparse.Namespace,
    notes: list[str],
) -> LiveFit:
    assert source.outline is not None
    fit = LiveFit(source.outline, args.memory, notes, incidents=incidents)
    used = [f"{k}={v}" for k, v in asdict(fit.settings).items() if k in args and v]
    notes.append(f"Using {', '.join(used)}.")
    return fit


def _line(rows: SliceRows, step: Step, previous: Step, names: list[str]) -> dict[str, Any]:
    precision = step.networks[-1]
    deviation, shares = changes_into(np.stack([previous.networks[-1], precision]), len(names))
    return {
        "slice": step.number,
        "time": rows.times[0],
        "rows": len(rows.values),
        "deviation": deviation[0],
        "node_change": dict(zip(names, shares[0], strict=True)),
        "edges": edge_table(precision, names),
        "alert": None,
        "gap": step.solution.gap,
        "converged": step.solution.converged,
    }


def _print_alerts(alerts: list[Alert], latest: dict[str, Any], args: argparse.Namespace) -> None:
    """Among the networks, an alert without a slice of its own repeats the latest, with no rows."""
    unmoved = {"rows": 0, "deviation": 0.0, "node_change": dict.fromkeys(latest["node_change"], 0)}
    for alert in map(asdict, alerts):
        common.print_json(alert if args.alerts_only else latest | unmoved | {"alert": alert})


def _print_notes(notes: list[str]) -> None:
    common.remark(*(f"tvgl: {note}" for note in notes))
    notes.clear()
