"""`tvgl inspect`: what the reader makes of a file."""

import argparse

import pandas as pd

import tvgl
from tvgl.commands.common import (
    add_reading_options,
    paths,
    print_json,
    print_notes,
    printable,
    reading_options,
)
from tvgl.data.prepare.rows import prepare
from tvgl.data.subset import format_time, select
from tvgl.data.wording import counted
from tvgl.errors import InputError

MOST_SIGNALS_SHOWN = 60


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a file, folder or archive, or a saved .tvgl")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--channels", action="store_true", help="only list the signals on offer")
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.channels:
        offered = tvgl.channels(paths(args), **reading_options(args))
        if args.json:
            print_json(
                {"channels": offered.astype(object).where(offered.notna(), None).reset_index()}
            )
        else:
            print(printable(offered.to_string()))
        return 0
    if args.file.lower().endswith(".tvgl"):
        table = select(tvgl.load(args.file).table, args.signals, args.start, args.end)
    else:
        table = tvgl.read(paths(args), **reading_options(args))
    try:
        notes = prepare(table).notes
    except InputError as error:
        notes = [*table.attrs["notes"], f"It cannot be fitted as it is. {error}"]
    units, table.attrs = table.attrs.get("units"), {}
    signals = pd.DataFrame(
        {"missing": table.isna().sum(), "min": table.min(), "max": table.max()}
        | {"first": table.bfill().iloc[0], "last": table.ffill().iloc[-1]}
    )
    if units:
        signals["unit"] = [units.get(name, "") for name in table]
    first, last = table.index[0], table.index[-1]
    if args.json:
        records = signals.rename_axis("name").reset_index()
        print_json(
            {"rows": len(table), "first": first, "last": last, "signals": records, "notes": notes}
        )
        return 0
    size = f"{counted(len(table), 'row')} of {counted(len(signals), 'signal')}"
    print(f"{size}, from {format_time(first)} to {format_time(last)}")
    print_notes(notes)
    shown = signals.head(MOST_SIGNALS_SHOWN).to_string(float_format="{:.10g}".format)
    print(f"\n{printable(shown)}")
    if len(signals) > MOST_SIGNALS_SHOWN:
        print(f"and {len(signals) - MOST_SIGNALS_SHOWN:,} more; --json lists them all")
    return 0
