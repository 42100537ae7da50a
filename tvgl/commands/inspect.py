"""`tvgl inspect`: what the reader makes of a file."""

import argparse

import pandas as pd

import tvgl
from tvgl.commands import common
from tvgl.data.prepare.rows import prepare
from tvgl.data.subset import format_time, select
from tvgl.data.wording import counted
from tvgl.errors import InputError

MOST_SIGNALS_SHOWN = 60


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a file, folder or archive, or a saved .tvgl")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--channels", action="store_true", help="only list the signals on offer")
    common.add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    paths, reading = common.paths(args), common.reading_options(args)
    if args.channels:
        offered = tvgl.channels(paths, **reading)
        if args.json:
            common.print_json({"channels": offered.reset_index()})
        else:
            common.say(offered.to_string())
        return 0
    if common.is_saved(args.file):
        table = select(tvgl.load(args.file).table, args.signals, args.start, args.end)
    else:
        table = tvgl.read(paths, **reading)
    try:
        notes = prepare(table).notes
    except InputError as error:
        notes = [*table.attrs["notes"], f"It cannot be fitted as it is. {error}"]
    units, table.attrs = table.attrs.get("units"), {}
    signals = pd.DataFrame({"missing": table.isna().sum(), "min": table.min(), "max": table.max()})
    signals = signals.assign(first=table.bfill().iloc[0], last=table.ffill().iloc[-1])
    if units:
        signals["unit"] = [units.get(name, "") for name in table]
    first, last = table.index[0], table.index[-1]
    if args.json:
        about = {"rows": len(table), "first": first, "last": last}
        common.print_json(about | {"signals": signals.reset_index(names="name"), "notes": notes})
        return 0
    size = f"{counted(len(table), 'row')} of {counted(len(signals), 'signal')}"
    common.say(f"{size}, from {format_time(first)} to {format_time(last)}", *common.bullets(notes))
    common.say("", signals.head(MOST_SIGNALS_SHOWN).to_string(float_format="{:.10g}".format))
    common.say_rest(len(signals), MOST_SIGNALS_SHOWN)
    return 0
