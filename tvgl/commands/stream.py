"""`tvgl stream`: one line of JSON for each slice of a file or a feed."""

import argparse
import sys
import time
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tvgl.commands.common import (
    add_reading_options,
    given,
    parse_span,
    parse_strength,
    print_json,
    printable,
    reading_options,
)
from tvgl.errors import InputError

if TYPE_CHECKING:
    from tvgl.streaming.live_fit import Step
    from tvgl.streaming.replay import SliceRows, Source

SETTINGS = ("window", "transform", "penalty", "lam", "beta", "detrend", "lags")
FEED_OVERRIDES = {"time", "signals", "date_order", "missing", "decimal", "encoding"}
_POLL_SECONDS = 0.02


def add_parser(subparsers: Any) -> None:
    summary = "print a line of JSON for each slice of a file or a feed"
    parser = subparsers.add_parser(
        "stream",
        help=summary,
        description="Print a line of JSON for each slice of a file or a feed: the network, "
        "and an alert where the rows so far show a shift. Notes go to standard error.",
    )
    parser.add_argument("file", metavar="FILE", help="a file, or - for CSV on standard input")
    parser.add_argument(
        "--follow", action="store_true", help="wait for more rows of a growing CSV, until Ctrl-C"
    )
    add = parser.add_argument_group("the model").add_argument
    add("--window", metavar="W", help="rows a slice, or a period such as 1s (auto; 10 for a feed)")
    add("--transform", metavar="NAME", help="none, diff or log-return (auto)")
    add("--penalty", metavar="NAME", help="l1, l2, laplacian, linf or node (l2)")
    add("--lam", type=parse_strength, metavar="X", help="larger gives fewer edges (auto)")
    add("--beta", type=parse_strength, metavar="X", help="larger gives fewer changes (auto)")
    add("--memory", type=int, default=10, metavar="M", help="slices solved again each time (10)")
    add(
        "--detrend",
        nargs="?",
        const=True,
        type=parse_span,
        metavar="SPAN",
        help="remove a moving mean, over so many past rows or such a period (100 rows)",
    )
    add("--lags", type=int, metavar="K", help="also find links to up to K rows earlier (0)")
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    from tvgl.streaming.live_fit import LiveFit

    notes: list[str] = []
    source = _source(args, notes)
    fit, previous = None, None
    for rows in _slices(source, notes):
        if fit is None:
            assert source.outline is not None
            fit = LiveFit(source.outline, args.memory, notes)
            settings = asdict(fit.settings)
            notes.append(f"Using {', '.join(f'{key}={settings[key]}' for key in SETTINGS[:5])}.")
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


def _source(args: argparse.Namespace, notes: list[str]) -> "Source":
    import tvgl
    from tvgl.analysis.settings import Settings, require_choice
    from tvgl.data.follow.feed import Feed
    from tvgl.data.follow.tail import FileTail, PipeTail
    from tvgl.data.prepare.transforms import TRANSFORMS
    from tvgl.data.reader.overrides import Overrides
    from tvgl.engine.penalties import PENALTIES
    from tvgl.streaming.followed import Followed
    from tvgl.streaming.replay import Replay
    from tvgl.streaming.sliding_window import require_memory_length

    # A feed may be slow to start, and a mistyped option should not wait for it.
    settings, reading = Settings(**given(args, SETTINGS)), reading_options(args)
    require_choice("penalty", settings.penalty, tuple(PENALTIES))
    require_choice("transform", settings.transform, tuple(TRANSFORMS))
    require_memory_length(args.memory)
    if args.file != "-" and not args.follow:
        return Replay(tvgl.read(args.file, **reading), settings, notes)
    if unfit := sorted(reading.keys() - FEED_OVERRIDES):
        raise InputError(
            "Only --time, --no-time, --signals, --date-order, --missing, --decimal and --encoding "
            f"apply to a feed. Leave out --{unfit[0].replace('_', '-')}, or give a whole file."
        )
    lines = PipeTail(sys.stdin.fileno()) if args.file == "-" else FileTail(Path(args.file))
    return Followed(Feed(lines, Overrides(**reading)), settings, notes)


def _slices(source: "Source", notes: list[str]) -> Iterator["SliceRows"]:
    while not source.ended:
        slices = source.take(1, notes)
        yield from slices
        if not slices:
            _print_notes(notes)
            time.sleep(_POLL_SECONDS)


def _line(rows: "SliceRows", step: "Step", previous: "Step", names: list[str]) -> dict[str, Any]:
    import numpy as np

    from tvgl.analysis.networks import edge_table
    from tvgl.streaming.live_fit import changes_into

    precision = step.networks[-1]
    deviation, shares = changes_into(np.stack([previous.networks[-1], precision]), len(names))
    return {
        "slice": step.number,
        "time": rows.time,
        "rows": len(rows.values),
        "deviation": deviation[0],
        "node_change": dict(zip(names, shares[0], strict=True)),
        "edges": edge_table(precision, names).to_dict("records"),
        "alert": step.alert and asdict(step.alert),
        "gap": step.solution.gap,
        "converged": step.solution.converged,
    }


def _print_notes(notes: list[str]) -> None:
    for note in notes:
        print(f"tvgl: {printable(note)}", file=sys.stderr)
    notes.clear()
