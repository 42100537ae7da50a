"""`tvgl fit`: the events, shocks and shifts in a file."""

import argparse
from pathlib import Path
from typing import Any

from tvgl.analysis.baselines import baseline_deviations
from tvgl.analysis.networks import edge_table
from tvgl.commands.analysing import add_analysis_arguments, analysed, check_destination, long_work
from tvgl.commands.common import print_json
from tvgl.commands.fit_output import document, print_findings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a data file, or a saved .tvgl")
    add_analysis_arguments(parser)
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("--events", action="store_true", help="list what happened, when and to which signals")
    add("--shocks", action="store_true", help="list sudden moves, the largest first")
    states = "list the states that come back: this many, or as many as the data shows"
    add("--regimes", nargs="?", const="auto", type=_count, metavar="COUNT", help=states)
    add("--order", choices=("size", "time"), default="size", help="of the events and the shocks")
    add("--test", action="store_true", help="give each shift a p-value")
    add("--baselines", action="store_true", help="compare with the static and kernel methods")
    add("--at", metavar="TIME", help="also print the network at this date or time")
    add("--save", type=Path, metavar="FILE", help="save the analysis as a .tvgl file")


def _count(text: str) -> int | str:
    if text != "auto" and not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is no count. Give a whole number, or auto.")
    return text if text == "auto" else int(text)


def run(args: argparse.Namespace) -> int:
    check_destination(args.save, "--save", ".tvgl")
    with long_work(args) as running:
        result = analysed(args, running)
        findings: dict[str, Any] = {"events": result.events(**running)} if args.events else {}
        if args.shocks:
            findings["shocks"] = result.shocks()
        if args.order == "time":
            findings = {k: v.sort_values("time", kind="stable") for k, v in findings.items()}
        try:
            if args.regimes is not None:
                findings["regimes"] = result.regimes(args.regimes, **running)
        finally:  # so that a refused count, or a mistyped --at, does not lose the work
            if args.save:
                result.save(args.save)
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
        print_findings(result, findings, args.order)
    return 0
