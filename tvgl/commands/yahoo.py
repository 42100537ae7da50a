"""`tvgl yahoo`: daily prices as CSV."""

import argparse
import sys
from pathlib import Path

import tvgl
from tvgl.commands.common import progress_bar, remark
from tvgl.data.wording import counted
from tvgl.storage import output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("tickers", nargs="*", metavar="TICKER", help="such as AAPL BRK-B SAP.DE")
    add("--preset", metavar="NAME", help="paper, technology, banks, energy, health or sectors")
    add("--start", metavar="DATE", help="the first day (three years before the end)")
    add("--end", metavar="DATE", help="the last day (today)")
    add("--refresh", action="store_true", help="download again what is in the cache")
    add("--timeout", type=float, default=60.0, metavar="SECONDS", help="for all tickers (60)")
    add("-o", "--output", type=Path, metavar="FILE", help="where to write (standard output)")


def run(args: argparse.Namespace) -> int:
    with progress_bar() as progress:
        options = {"preset": args.preset, "timeout": args.timeout, "progress": progress}
        table = tvgl.yahoo(args.tickers, args.start, args.end, refresh=args.refresh, **options)
    remark(*(f"tvgl: {problem}" for problem in table.attrs["problems"]))
    text = table.to_csv(lineterminator="\n")
    if args.output is None:
        sys.stdout.write(text)
        return 0
    with output(args.output) as file:
        file.write(text.encode())
    size = f"{counted(len(table), 'day')} of {counted(table.shape[1], 'ticker')}"
    remark(f"Wrote {size} to {args.output}")
    return 0
