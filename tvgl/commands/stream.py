"""`tvgl stream`: one line of JSON for each slice of a file or a feed."""

import argparse
import sys
import time
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

import tvgl
from tvgl.analysis.networks import edge_table
from tvgl.analysis.option_types import require_choice
from tvgl.analysis.settings import Settings
from tvgl.commands.common import add_reading_options, paths, print_json, printable, reading_options
from tvgl.commands.model_flags import add_model_flags, model_options
from tvgl.data.follow.feed import Feed, feed_overrides
from tvgl.data.follow.tail import FileTail, PipeTail
from tvgl.engine.penalties import PENALTIES
from tvgl.errors import InputError
from tvgl.streaming.followed import Followed
from tvgl.streaming.live_fit import LiveFit, Step, changes_into
from tvgl.streaming.replay import Replay, SliceRows, Source
from tvgl.streaming.sliding_window import require_memory_length

_POLL_SECONDS = 0.02


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "A line has the network, and any alert. Notes go to standard error."
    parser.add_argument("file", metavar="FILE", help="a file, or - for CSV on standard input")
    parser.add_argument(
        "--follow", action="store_true", help="wait for more rows of a growing CSV, until Ctrl-C"
    )
    memory = "slices solved again each time (10)"
    parser.add_argument("--memory", type=int, default=10, metavar="M", help=memory)
    add_model_flags(parser, "the model (from the past only; a feed's window is 10 rows)", True)
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    notes: list[str] = []
    source = _source(args, notes)
    fit, previous = None, None
    for rows in _slices(source, notes):
        if fit is None:
            assert source.outline is not None
            fit = LiveFit(source.outline, args.memory, notes)
            used = [f"{k}={v}" for k, v in asdict(fit.settings).items() if k in args and v]
            notes.append(f"Using {', '.join(used)}.")
        step = fit.observe(rows, notes)
        _print_notes(notes)
        print_json(_line(rows, step, previous or step, fit.names))
        sys.stdout.flush()
        previous = step
    if fit is None:
        raise InputError(
            "The feed ended before two rows of numbers had come. "
            "A feed needs a line for each time and a column for each signal."
        )
    return 0


def _source(args: argparse.Namespace, notes: list[str]) -> Source:
    # A feed may be slow to start, and a mistyped option should not wait for it.
    settings, reading = Settings(**model_options(args)), reading_options(args)
    require_choice("penalty", settings.penalty, tuple(PENALTIES))
    require_memory_length(args.memory)
    if args.file != "-" and not args.follow:
        return Replay(tvgl.read(paths(args), **reading), settings, notes)
    if args.more:
        raise InputError("Only one file can be followed. Leave out the others, or --follow.")
    asked = feed_overrides(reading)
    lines = PipeTail(sys.stdin.fileno()) if args.file == "-" else FileTail(Path(args.file))
    return Followed(Feed(lines, asked), settings, notes)


def _slices(source: Source, notes: list[str]) -> Iterator[SliceRows]:
    while not source.ended:
        slices = source.take(1, notes)
        yield from slices
        if not slices:
            _print_notes(notes)
            time.sleep(_POLL_SECONDS)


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
        "alert": step.alert and asdict(step.alert),
        "gap": step.solution.gap,
        "converged": step.solution.converged,
    }


def _print_notes(notes: list[str]) -> None:
    for note in notes:
        print(f"tvgl: {printable(note)}", file=sys.stderr)
    notes.clear()
