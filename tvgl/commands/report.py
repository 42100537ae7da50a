"""`tvgl report`: an analysis as one HTML file."""

import argparse
from pathlib import Path

from tvgl.commands.analysing import add_analysis_arguments, analysed, check_destination, long_work
from tvgl.commands.common import remark
from tvgl.io.export import file_name
from tvgl.io.view import View, with_view


def add_arguments(parser: argparse.ArgumentParser) -> None:
    where = "the .html file to write (named after the data, in this folder)"
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help=where)
    since = "write a short page on the present: its regime, and what is new since this date or time"
    parser.add_argument("--since", metavar="TIME", help=since)
    parser.add_argument("file", metavar="FILE", help="a data file, or a saved .tvgl")
    add_analysis_arguments(parser, afresh=True)


def run(args: argparse.Namespace) -> int:
    check_destination(args.output, "-o", ".html")
    with long_work(args) as running:
        result = analysed(args, running, afresh=True)
        if args.since is not None:
            result = with_view(result, View.of(result) | {"panel": "now", "since": args.since})
        path = args.output or file_name(result, ".html" if args.since is None else "-now.html")
        result.report(path, **running)
    remark(f"Wrote {path}")
    return 0
