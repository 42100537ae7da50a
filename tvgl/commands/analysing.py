"""What `tvgl fit`, `report` and `check` share: from a file and flags to a result."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import tvgl
from tvgl.analysis.settings import Settings
from tvgl.api.fit import fit_afresh, fit_table
from tvgl.api.result import Result
from tvgl.commands import common
from tvgl.commands.model_flags import add_model_flags, model_options
from tvgl.data.reader.annotations import annotated
from tvgl.data.subset import select
from tvgl.errors import InputError
from tvgl.parallel.cluster import connect


def add_analysis_arguments(parser: argparse.ArgumentParser, afresh: bool = False) -> None:
    add_model_flags(parser, "the model (a .tvgl file brings its own)", afresh=afresh)
    add = parser.add_argument_group("computing").add_argument
    add("--workers", type=_workers, default="auto", metavar="N", help="processes to use (auto)")
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler, for grids, tests and groups")
    common.add_reading_options(parser)


@contextmanager
def long_work(args: argparse.Namespace) -> Iterator[dict[str, Any]]:
    """The keywords of long work, as the flags ask."""
    cluster = connect(args.scheduler) if args.scheduler else nullcontext()
    with cluster as client, common.progress_bar() as progress:
        yield {"progress": progress, "workers": args.workers, "client": client}


def check_destination(path: Path | None, flag: str, ending: str) -> None:
    """Before the work, not after it."""
    if path and path.suffix.lower() != ending:
        raise InputError(
            f"The name after {flag} must end in {ending}, so that no data is overwritten."
        )
    if path and not path.expanduser().parent.is_dir():
        raise InputError(f"There is no folder {path.parent} to save in. Create it first.")


def analysed(args: argparse.Namespace, running: dict[str, Any], afresh: bool = False) -> Result:
    settings, reading = model_options(args), common.reading_options(args)
    if not common.is_saved(args.file):
        table = tvgl.read(common.paths(args), **reading)
        if afresh:
            # Reports from before the guided fit give a command with both, and name no fit.
            is_exact = all(settings.get(name, "auto") != "auto" for name in ("lam", "beta"))
            return fit_afresh(table, {"refine": not is_exact} | settings, **running)
        return fit_table(table, Settings(**settings), **running)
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
    table, asked = select(saved.table, **reading), saved.settings.changed(settings)
    if reading or asked.slicing != saved.settings.slicing:
        table = table.copy(deep=False)
        table.attrs.pop("view", None)  # It counts slices, signals and findings that have changed.
    return Result.of(fit_table(table, asked, **running), reference=saved.reference)


def _workers(text: str) -> int | str:
    if text != "auto" and not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError("must be a whole number from 1, or auto")
    return text if text == "auto" else int(text)
