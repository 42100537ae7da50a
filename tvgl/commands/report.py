"""`tvgl report`: an analysis as one HTML file."""

import argparse
import sys
from pathlib import Path

from tvgl.commands.analysing import add_analysis_arguments, analysed, check_destination
from tvgl.commands.common import printable
from tvgl.io.export import file_name
from tvgl.io.view import View, with_view


def add_arguments(parser: argparse.ArgumentParser) -> None:
    where = "the .html file to write (named after the data, in this folder)"
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help=where)
    since = "write a short page on the present: its regime, and what is new since this date or time"
    parser.add_argument("--since", metavar="TIME", help=since)
    add_analysis_arguments(parser, afresh=True)


def run(args: argparse.Namespace) -> int:
    if args.output:
        check_destination(args.output, "-o", ".html")
    with analysed(args) as (result, running):
        if args.since is not None:
            result = with_view(result, View.of(result) | {"panel": "now", "since": args.since})
        path = args.output or file_name(result, ".html" if args.since is None else "-now.html")
        result.report(path, **running)
    print(printable(f"Wrote {path}"), file=sys.stderr)
    return 0
