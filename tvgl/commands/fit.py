"""`tvgl fit`: the shifts in a file."""

import argparse
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import tvgl
from tvgl.analysis.baselines import baseline_deviations
from tvgl.analysis.networks import edge_table
from tvgl.analysis.settings import Settings
from tvgl.api.fit import fit_table
from tvgl.api.result import Result
from tvgl.commands.common import add_reading_options, print_json, progress_bar, reading_options
from tvgl.commands.fit_output import document, print_findings
from tvgl.commands.model_flags import add_model_flags, model_options
from tvgl.data.reader.annotations import annotated
from tvgl.data.subset import select
from tvgl.errors import InputError
from tvgl.parallel.cluster import connect


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a data file, or a saved .tvgl")
    add_model_flags(parser, "the model (a .tvgl file brings its own)")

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
    _check_destination(args)
    with ExitStack() as stack:
        running = {"progress": stack.enter_context(progress_bar()), "workers": args.workers}
        if args.scheduler:
            running["client"] = stack.enter_context(connect(args.scheduler))
        result = _result(args, running)
        if args.save:  # first, so that a mistyped --at does not lose the work
            result.save(args.save)
        findings: dict[str, Any] = {}
        if args.at is not None:
            edges = edge_table(result.at(args.at), result.signals)
            findings["at"] = {"time": args.at, "edges": edges}
        findings["shifts"] = result.shifts(args.test, **running)
        if args.baselines:
            found = baseline_deviations(result, **running)
            findings["baselines"] = {method: found[method]["deviation"] for method in found}
    if args.json:
        print_json(document(result, findings))
    else:
        print_findings(result, findings)
    return 0


def _result(args: argparse.Namespace, running: dict[str, Any]) -> Result:
    settings, reading = model_options(args), reading_options(args)
    if not args.file.lower().endswith(".tvgl"):
        return fit_table(tvgl.read(args.file, **reading), Settings(**settings), **running)
    known = {name: reading.pop(name, None) for name in ("groups", "marks")}
    if reading.keys() - {"signals", "start", "end"}:
        raise InputError(
            "A .tvgl file is read already. "
            "Only --signals, --start, --end, --groups and --marks apply."
        )
    saved: Result = tvgl.load(args.file)
    saved = Result.of(saved, table=annotated(saved.table, **known))
    if not settings and not reading:
        return saved
    return fit_table(select(saved.table, **reading), saved.settings.changed(settings), **running)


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
