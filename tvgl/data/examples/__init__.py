"""Data sets that work offline."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from tvgl.data.examples.car import simulated_drive
from tvgl.data.examples.machine import faulty_machine, simulated_machine
from tvgl.data.examples.stocks import stock_prices
from tvgl.data.examples.synthetic import Truth, global_shift, local_shift
from tvgl.errors import InputError


class Example(NamedTuple):
    title: str
    description: str
    build: Callable[[], pd.DataFrame]


def _with_truth(truth: Truth, penalty: str) -> pd.DataFrame:
    table, (shift,) = truth.table, truth.shift_slices
    what = "the whole network changes" if truth.node is None else f"x{truth.node} rewires"
    row = shift * table.attrs["defaults"]["window"]
    table.attrs["notes"] = [f"Simulated. The truth: {what} at row {row} (slice {shift})."]
    table.attrs["defaults"]["penalty"] = penalty
    return table


EXAMPLES = {
    "stocks": Example(
        "20 US stocks, 2018–2021",
        "Real daily prices of 20 S&P 500 companies, across the crash of February–March 2020.",
        lambda: stock_prices("2018", "2021", window="W"),
    ),
    "stocks-long": Example(
        "20 US stocks, 2005–2022",
        "The same companies over 18 years, with the financial crisis of 2008.",
        lambda: stock_prices("2005", "2022", window="M"),
    ),
    "car": Example(
        "Car in a right turn (simulated)",
        "Eight simulated sensors at 10 Hz: a straight road, a right turn, a straight road.",
        simulated_drive,
    ),
    "machine": Example(
        "Milling machine (simulated)",
        "Six simulated sensors in modes that come back: idle, roughing, finishing, chatter.",
        simulated_machine,
    ),
    "machine-faulty": Example(
        "Milling machine with two faults (simulated)",
        "Another run of that machine, to check against it: a sensor fails, and later the pump.",
        faulty_machine,
    ),
    "global-shift": Example(
        "Global shift (simulated)",
        "Ten simulated signals whose whole network changes at row 500.",
        lambda: _with_truth(global_shift(), "l2"),
    ),
    "local-shift": Example(
        "Local shift (simulated)",
        "Ten simulated signals, of which x0 alone rewires at row 500.",
        lambda: _with_truth(local_shift(), "node"),
    ),
}
DEFAULT_EXAMPLE = "stocks"


def example(name: str = DEFAULT_EXAMPLE) -> pd.DataFrame:
    """A data set that ships with TVGL.

    Args:
        name: "stocks" or "stocks-long", which are real; or the simulated "car", "machine",
            "machine-faulty", "global-shift" or "local-shift".

    Returns:
        A table, as from `tvgl.read`.
    """
    if name not in EXAMPLES:
        raise InputError(f"Unknown example {name!r}. Choose from {', '.join(EXAMPLES)}.")
    table, source = EXAMPLES[name].build(), {"function": "example", "args": [name]}
    table.attrs |= {"title": EXAMPLES[name].title, "source": source}
    return table
