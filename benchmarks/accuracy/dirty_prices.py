"""Faults put into real prices at random, and false alarms on the prices as they are.

python -m benchmarks.accuracy.dirty_prices
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from tests import outside_data
from tvgl.data.prepare.rows import prepare
from tvgl.data.subset import format_time

PERIODS = ("sp500_2007_2011", "sp500_2018_2021")
TRIALS, STOCKS = 100, 20  # a period
Spoiler = Callable[[np.ndarray, int], None]


def times(factor: float, rows: int | None) -> Spoiler:
    def spoil(prices: np.ndarray, row: int) -> None:
        prices[row : row + rows if rows else None] *= factor

    return spoil


def flat(before: int, after: int) -> Spoiler:
    def spoil(prices: np.ndarray, row: int) -> None:
        prices[max(row - before, 0) : row + after] = prices[row]

    return spoil


FAULTS = {
    "One price 100 times too low": times(0.01, 1),
    "One price twice too high": times(2, 1),
    "One negative price": times(-1, 1),
    "A week in pence": times(100, 5),
    "A week in a currency worth 1.4 times less": times(1.4, 5),
    "A 2-for-1 split": times(1 / 2, None),
    "A 4-for-1 split": times(1 / 4, None),
    "A 1-for-10 reverse split": times(10, None),
    "A listing filled backwards": flat(10_000, 0),
    "A stale fortnight": flat(0, 11),
}


def is_named(table: pd.DataFrame, spoil: Spoiler, random: np.random.Generator) -> bool:
    draw = table.iloc[:, random.choice(table.shape[1], STOCKS, replace=False)]
    values, row = draw.to_numpy(copy=True), int(random.integers(20, len(table) - 20))
    spoil(values[:, 0], row)
    notes = prepare(pd.DataFrame(values, draw.index, draw.columns)).notes
    date = format_time(draw.index[row])
    return any(note.startswith(f"{draw.columns[0]} ") and date in note for note in notes)


def false_alarms(table: pd.DataFrame) -> set[str]:
    """In the whole table, and in tables of 2 and of 20 that share out its stocks."""
    width = table.shape[1]
    parts = [table.iloc[:, j : j + n] for n in (2, 20, width) for j in range(0, width - 1, n)]
    return {note for part in parts for note in prepare(part).notes if ": likely " in note}


def main() -> None:
    folder, random = outside_data.FOLDER / "stocks", np.random.default_rng(0)
    tables = [pd.read_csv(folder / f"{n}.csv.gz", index_col=0, parse_dates=True) for n in PERIODS]
    print("| Fault | Named with its date |\n|---|---|")
    for name, spoil in FAULTS.items():
        named = [is_named(table, spoil, random) for table in tables for _ in range(TRIALS)]
        print(f"| {name} | {sum(named)} of {len(named)} |")
    alarms = sorted(note for table in tables for note in false_alarms(table))
    print(f"\nFalse alarms in {sum(t.size for t in tables):,} real prices: {len(alarms)}", *alarms)


if __name__ == "__main__":
    main()
