"""`tvgl fit`: the shifts in a file."""

import argparse
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tvgl.commands.common import (
    add_reading_options,
    given,
    parse_span,
    parse_strength,
    progress_bar,
    reading_options,
)
from tvgl.errors import InputError

if TYPE_CHECKING:
    from tvgl.api.result import Result

SETTINGS = (
    "window",
    "transform",
    "penalty",
    "lam",
    "beta",
    "criterion",
    "refine",
    "detrend",
    "lags",
)


def add_parser(subparsers: Any) -> None:
    summary = "find the shifts in a file"
    parser = subparsers.add_parser("fit", help=summary, description=f"{summary.capitalize()}.")
    parser.add_argument("file", metavar="FILE", help="text, Excel, Parquet, OpenXC or .tvgl")

    add = parser.add_argument_group("the model (a .tvgl file brings its own)").add_argument
    add("--window", metavar="W", help="rows a slice, or a period such as 1s, W or M (auto)")
    add("--transform", metavar="NAME", help="none, diff, log-return or rank-gaussian (auto)")
    add("--penalty", metavar="NAME", help="l1, l2, laplacian, linf, node or auto (l2)")
    add("--lam", type=parse_strength, metavar="X", help="larger gives fewer edges (auto)")
    add("--beta", type=parse_strength, metavar="X", help="larger gives fewer changes (auto)")
    add("--criterion", metavar="NAME", help="what auto optimises: aic, bic, ebic or heldout")
    add("--refine", action=argparse.BooleanOptionalAction, help="sharpen with a second stage")
    add(
        "--detrend",
        nargs="?",
        const=True,
        type=parse_span,
        metavar="SPAN",
        help="remove a moving mean, over so many rows or such a period if given; or off",
    )
    add("--lags", type=int, metavar="K", help="also find links to up to K rows earlier (0)")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("--test", action="store_true", help="give each shift a p-value")
    add("--baselines", action="store_true", help="compare with the static and kernel methods")
    add("--at", metavar="TIME", help="also print the network at this date or time")
    add("--save", type=Path, metavar="FILE", help="save the analysis as a .tvgl file")

    add = parser.add_argument_group("computing").add_argument
    add("--workers", type=_workers, default="auto", metavar="N", help="processes to use (auto)")
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler, for grids, tests and groups")
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    from tvgl.commands.fit_output import Findings, print_findings

    _check_destination(args)
    with ExitStack() as stack:
        running = {"progress": stack.enter_context(progress_bar()), "workers": args.workers}
        if args.scheduler:
            from tvgl.parallel.tasks import connect

            running["client"] = stack.enter_context(connect(args.scheduler))
        result = _result(args, running)
        if args.save:  # first, so that a mistyped --at does not lose the work
            result.save(args.save)
        findings = Findings(result, result.shifts())
        if args.at is not None:
            from tvgl.analysis.interpolation import moment_at
            from tvgl.analysis.networks import edge_table

            precision = moment_at(result, args.at).precision
            findings.networks[args.at] = edge_table(precision, result.signals)
        if args.test:
            findings.shifts = result.shifts(test=True, **running)
        if args.baselines:
            from tvgl.analysis.baselines import baseline_deviations

            found = baseline_deviations(result, **running)
            findings.baselines = {method: found[method]["deviation"] for method in found}
    print_findings(findings, args.json)
    return 0


def _result(args: argparse.Namespace, running: dict[str, Any]) -> "Result":
    import tvgl
    from tvgl.data.subset import select

    settings, reading = given(args, SETTINGS), reading_options(args)
    if not args.file.lower().endswith(".tvgl"):
        return tvgl.fit(tvgl.read(args.file, **reading), **settings, **running)
    if reading.keys() - {"signals", "start", "end"}:
        raise InputError("A .tvgl file is read already. Only --signals, --start and --end apply.")
    saved: Result = tvgl.load(args.file)
    if not settings and not reading:
        return saved
    if settings.get("penalty", saved.settings.penalty) != saved.settings.penalty:
        settings.setdefault("beta", "auto")  # each penalty has its own scale
    return tvgl.fit(select(saved.table, **reading), **asdict(saved.settings) | settings, **running)


def _check_destination(args: argparse.Namespace) -> None:
    """Before the work, not after it."""
    if args.save and args.save.suffix.lower() != ".tvgl":
        raise InputError("The name after --save must end in .tvgl, so that no data is overwritten.")
    if args.save and not args.save.expanduser().parent.is_dir():
        raise InputError(f"There is no folder {args.save.parent} to save in. Create it first.")


def _workers(text: str) -> int | str:
    if text != "auto" and not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError("must be a whole number from 1, or auto")
    return text if text == "auto" else int(text)
