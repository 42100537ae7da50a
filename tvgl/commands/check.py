"""`tvgl check`: runs against good data, with an exit status for a test bench or a nightly job."""

import argparse
import json
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

import tvgl
from tvgl.analysis.reference import Reference
from tvgl.analysis.settings import Settings
from tvgl.api.fit import fit_afresh
from tvgl.api.result import Result
from tvgl.commands import common
from tvgl.commands.analysing import add_analysis_arguments, check_destination, long_work
from tvgl.commands.model_flags import model_options
from tvgl.data.reader.files.gather import files_in
from tvgl.data.subset import format_time
from tvgl.data.wording import counted, shortened
from tvgl.errors import InputError
from tvgl.figures.charts import result_rows
from tvgl.io.checks import with_check
from tvgl.io.view import with_view
from tvgl.monitoring.scoring import Tolerance, tolerances_of
from tvgl.parallel.long_work import LongWork

INCIDENTS, UNCHECKED = 3, 2  # exit statuses
_BATCHES = 16  # Each takes the reference along to its worker.


class Outcome(NamedTuple):
    run: str
    incidents: Any = None  # their table, unless there is an `error`
    outside: float | None = None  # the share of the rows
    notes: list[str] | None = None
    error: str | None = None

    @property
    def size(self) -> float:
        return -1.0 if self.incidents is None else max(self.incidents["size"], default=0.0)

    @property
    def verdict(self) -> str:
        found = counted(count := len(self.incidents), "incident")
        return f"{found}, {self.outside:.1%} of the rows outside." if count else "no incident."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="RUN", help="a data file, or a folder of runs; each file is one run")
    common.add_reference_option(parser, required=True)
    least = "the least change that matters, in the signal's units; without a name, for all"
    add("--tolerance", action="append", metavar="[SIGNAL=]AMOUNT", help=least)
    add("--json", action="store_true", help="print one JSON document")
    add("-o", "--output", type=Path, metavar="FILE", help="write an .html report of one run")
    parser.epilog = (
        f"Exit status: 0 all is normal; {INCIDENTS} incidents were found; "
        f"{UNCHECKED} none were, but some run could not be checked."
    )
    add_analysis_arguments(parser, afresh=True)


def run(args: argparse.Namespace) -> int:
    runs = [file for each in common.paths(args) for file in files_in(Path(each).expanduser())]
    check_destination(args.output, "-o", ".html")
    if args.output and len(runs) > 1:
        raise InputError(f"A report is of one run, and there are {len(runs):,}. Name one.")
    good, asked = common.read_reference(args), model_options(args)
    if isinstance(good, pd.DataFrame):
        reference = Reference(good, Settings(model="auto").changed(asked))
    else:
        reference = Reference(good.table, good.settings.changed(asked))
    tolerance = parse_tolerance(args.tolerance, list(reference.table))
    reference.watch(reference.table)  # Learnt here, and not once by each worker.
    reading, size = common.reading_options(args), -(-len(runs) // _BATCHES)
    batches = [runs[start : start + size] for start in range(0, len(runs), size)]
    task = partial(check_files, reference, tolerance, reading)
    with long_work(args) as running:
        done = LongWork(**running).run(task, batches, "Checking the runs")
    outcomes = sorted((each for batch in done for each in batch), key=lambda each: -each.size)
    if len(runs) == 1 and outcomes[0].error:
        raise InputError(outcomes[0].error)
    if args.json:
        common.print_json({"runs": [each._asdict() for each in outcomes]})
    elif len(runs) == 1:
        _print_incidents(outcomes[0])
    else:
        _print_runs(outcomes)
    if args.output:
        _write_report(args, _read_run(runs[0], reading), good, reference, tolerance)
    if outcomes[0].size > 0:
        return INCIDENTS
    return UNCHECKED if outcomes[-1].error else 0


def parse_tolerance(words: list[str] | None, names: list[str]) -> Tolerance:
    amounts: dict[str, float] = {}
    for word in sorted(words or [], key=lambda word: "=" in word):
        name, _, amount = word.rpartition("=")
        try:
            amounts |= dict.fromkeys([name] if name else names, float(amount))
        except ValueError:
            raise InputError(
                f"--tolerance is {shortened(word)!r}. Give a number, or SIGNAL=NUMBER."
            ) from None
    tolerances_of(amounts, names, names)
    return amounts


def check_files(
    reference: Reference, tolerance: Tolerance, reading: dict[str, Any], files: list[Path]
) -> list[Outcome]:
    outcomes = []
    for file in files:
        try:
            check = reference.check(_read_run(file, reading), tolerance)
        except InputError as error:
            outcomes.append(Outcome(str(file), error=str(error)))
        else:
            outside = float((check.scores > 1).any(axis=1).mean())
            outcomes.append(Outcome(str(file), check.incidents, outside, check.notes))
    return outcomes


def _read_run(file: Path, reading: dict[str, Any]) -> pd.DataFrame:
    return tvgl.load(file).table if common.is_saved(file) else tvgl.read(file, **reading)


def _write_report(
    args: argparse.Namespace, table: pd.DataFrame, good: Any, reference: Reference, tolerance: Any
) -> None:
    """The run's own fit gives the page its layout and its time axis. No event is looked for."""
    with long_work(args) as running:
        fitted = fit_afresh(table, {"refine": False} | model_options(args), **running)
    view = {"tolerance": json.dumps({k: str(v) for k, v in tolerance.items()})} if tolerance else {}
    result = with_view(Result.of(fitted, reference=good), view)
    with_check(result, reference.check(result_rows(result), tolerance)).report(args.output)
    common.remark(f"Wrote {args.output}")


def _print_incidents(outcome: Outcome) -> None:
    common.say(f"{outcome.run}: {outcome.verdict}")
    for each in outcome.incidents.itertuples():
        span = f"{format_time(each.time)} to {format_time(each.end)}"
        common.say("", f"{span}, up to {each.size:,.1f} times the limit", f"  {each.text}")
    common.say("", "Notes", *common.bullets(outcome.notes or []))


def _print_runs(outcomes: list[Outcome]) -> None:
    """One line a run. A note that all share is said once, after them."""
    width = max(len(each.run) for each in outcomes)
    checked = [each.notes for each in outcomes if each.notes]
    shared = [note for note in next(iter(checked), []) if all(note in own for own in checked)]
    for each in outcomes:
        line = f"not checked: {each.error}"
        if each.incidents is not None:
            unchecked = [note for note in each.notes or [] if "not checked" in note]
            own = [note for note in unchecked if note not in shared]
            line = " ".join([each.verdict, *each.incidents["text"][:1], *own])
        size = f"{each.size:.1f}" if each.size > 0 else ""
        common.say(f"{each.run:{width}} {size:>7}  {line}")
    common.remark(*common.bullets(shared))
