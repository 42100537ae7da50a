"""From a table to its events, beside skchange and ruptures: `python -m benchmarks.event_speed`."""

import math
import time
import tracemalloc
import warnings
from collections.abc import Callable, Sized
from functools import partial

import numpy as np
import pandas as pd

import tvgl
from benchmarks.accuracy.events import events_of, sensors
from benchmarks.accuracy.real_events import by_ruptures
from benchmarks.accuracy.report import print_table

RATE = 100  # rows a second
_MOST_FOR_PEERS = 40_000  # rows: past that they take minutes


def recording(seconds: int) -> pd.DataFrame:
    """Twelve simulated sensors, of which one steps and two grow louder."""
    rows = seconds * RATE
    table = sensors(10_000, 0.9, signals=12, rows=rows)
    table.loc[rows // 3 :, "x3"] += 5
    table.loc[2 * rows // 3 :, ["x5", "x7"]] *= 5
    return table.set_axis(np.arange(rows) / RATE)


def timed(work: Callable[[pd.DataFrame], Sized], table: pd.DataFrame) -> str:
    """CPU seconds, and how many changes were found."""
    began = time.process_time()
    found = len(work(table))
    return f"{time.process_time() - began:.2f} ({found})"


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def fitted(table: pd.DataFrame) -> pd.DataFrame:
    return tvgl.fit(table, model="auto", workers=1).events(workers=1)


def by_binary_segmentation(table: pd.DataFrame) -> list[int]:
    """The quickest search of ruptures that sees a change of variance too, to the nearest second."""
    import ruptures

    count, signals = table.shape
    search = ruptures.Binseg("normal", min_size=RATE, jump=RATE).fit(table.to_numpy())
    # BIC's penalty is for independent rows. Three times it finds just the two changes.
    return search.predict(pen=3 * signals * (signals + 3) / 2 * math.log(count))[:-1]


def by_skchange(table: pd.DataFrame) -> Sized:
    """Seeded binary segmentation of each signal's mean and variance, in seconds or more."""
    from skchange.detectors import SeededBinarySegmentation
    from skchange.interval_scorers import CostChangeScore, GaussianCost

    # Its penalty is for independent rows, and 19 of these are worth one.
    search = SeededBinarySegmentation(
        CostChangeScore(GaussianCost()),
        penalty_scale=19,
        min_subinterval_length=RATE,
        max_interval_length=len(table),
    )
    return search.fit(table.to_numpy()).predict(table.to_numpy())


def main() -> None:
    warnings.filterwarnings("ignore", "New behaviour in v1.1.5")
    peers = by_skchange, partial(by_ruptures, "linear", 10), by_binary_segmentation
    for work in (fitted, *peers):  # compiles and imports
        work(recording(5))
    rows = []
    for seconds in (36, 360, 3600):
        table = recording(seconds)
        ours = [timed(work, table) for work in (events_of, fitted)]
        theirs = [timed(peer, table) if len(table) <= _MOST_FOR_PEERS else "–" for peer in peers]
        megabytes = peak_megabytes(partial(events_of, table))
        rows.append([f"{len(table):,}", f"{megabytes:.0f}", *ours, *theirs])
    header = ["Rows", "Peak MB", "Events", "With the fit", "skchange"]
    header += ["ruptures, linear", "ruptures, normal"]
    print_table("Twelve sensors at 100 Hz: CPU s (changes found, of 2)", header, rows)


if __name__ == "__main__":
    main()
