"""`tvgl.read` against plain `pandas.read_csv` on CSV files of 100 MB. The target is 3× or less.

python -m benchmarks.reading [--megabytes N]
"""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from tvgl.data.reader import read

REPEATS = 3
BLOCK_ROWS = 1_000


def value_rows(signals: int, style: str, separator: str = ",") -> list[str]:
    """A block of rows, used again and again under new times: formatting is the slow part."""
    values = 2_000 + 300 * np.random.default_rng(0).standard_normal((BLOCK_ROWS, signals))
    return [separator.join(map(style.format, row)) for row in values]


def stamps(count: int) -> list[str]:
    seconds = np.datetime64("2020-01-01T00:00:00") + np.arange(count)
    return [stamp.replace("T", " ") for stamp in np.datetime_as_string(seconds).tolist()]


def names(signals: int, separator: str = ",") -> str:
    return separator.join(["Time", *(f"S{number}" for number in range(signals))])


def wide(size: int, signals: int, style: str = "{:.4f}") -> Iterator[str]:
    rows = value_rows(signals, style)
    yield names(signals)
    for number, stamp in enumerate(stamps(size // (len(rows[0]) + 21))):
        yield f"{stamp},{rows[number % BLOCK_ROWS]}"


def sensors(size: int) -> Iterator[str]:
    rows = value_rows(8, "{:.3f}")
    yield names(8)
    for number in range(size // (len(rows[0]) + 9)):
        yield f"{number / 100},{rows[number % BLOCK_ROWS]}"


def european(size: int) -> Iterator[str]:
    """Day-first dates, decimal commas, a missing code and a footer."""
    rows = [row.replace(".", ",") for row in value_rows(20, "{:.3f}", ";")]
    rows[7] = ";".join(["-999"] * 20)
    yield names(20, ";")
    for number, s in enumerate(stamps(size // (len(rows[0]) + 21))):
        yield f"{s[8:10]}.{s[5:7]}.{s[:4]} {s[11:]};{rows[number % BLOCK_ROWS]}"
    yield "Source: simulated"


def long(size: int) -> Iterator[str]:
    values = value_rows(1, "{:.4f}")
    yield "Time,Ticker,Close"
    for number, stamp in enumerate(stamps(size // (34 * 50))):
        for ticker in range(50):
            yield f"{stamp},T{ticker:02},{values[(number + 7 * ticker) % BLOCK_ROWS]}"


CASES: dict[str, tuple[Callable[[int], Iterator[str]], str]] = {
    "20 signals, ISO times": (lambda size: wide(size, 20), ","),
    "1,000 signals": (lambda size: wide(size, 1_000), ","),
    "8 sensors, elapsed seconds": (sensors, ","),
    "day-first dates, decimal commas, footer": (european, ";"),
    "long form, 50 tickers": (long, ","),
    'currency, as "$1,234.50"': (lambda size: wide(size, 20, '"${:,.2f}"'), ","),
}


def cpu_seconds(function: Callable[..., object], *args: object, **keywords: object) -> float:
    began = time.process_time()
    function(*args, **keywords)
    return time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, default=100)
    size = int(parser.parse_args().megabytes * 1e6)
    print(f"CPU seconds, best of {REPEATS}. pandas is told the separator and nothing else.\n")
    print("| File | MB | pandas.read_csv | tvgl.read | Ratio |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for name, (lines, separator) in CASES.items():
            with path.open("w") as file:
                file.writelines(f"{line}\n" for line in lines(size))
            plain, ours = np.min(
                [
                    (cpu_seconds(pd.read_csv, path, sep=separator), cpu_seconds(read, path))
                    for _ in range(REPEATS)
                ],
                axis=0,
            )
            megabytes = path.stat().st_size / 1e6
            row = f"| {name} | {megabytes:.0f} | {plain:.2f} | {ours:.2f} | {ours / plain:.1f}× |"
            print(row, flush=True)


if __name__ == "__main__":
    main()
