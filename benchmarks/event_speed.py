"""From a table to its events, beside ruptures: `python -m benchmarks.event_speed`."""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import tvgl
from benchmarks.accuracy.events import events_of, sensors
from benchmarks.accuracy.real_events import by_ruptures
from benchmarks.accuracy.report import print_table

RATE = 100  # rows a second
_MOST_FOR_RUPTURES = 40_000  # rows: with few changes its time grows by their square


def recording(seconds: int) -> pd.DataFrame:
    """Twelve simulated sensors, of which one steps and two grow louder."""
    rows = seconds * RATE
    table = sensors(10_000, 0.9, signals=12, rows=rows)
    table.loc[rows // 3 :, "x3"] += 5
    table.loc[2 * rows // 3 :, ["x5", "x7"]] *= 5
    return table.set_axis(np.arange(rows) / RATE)


def cpu_seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def fitted(table: pd.DataFrame) -> pd.DataFrame:
    return tvgl.fit(table, model="auto", workers=1).events(workers=1)


def main() -> None:
    fitted(recording(5))  # compiles
    rows = []
    for seconds in (36, 360, 3600):
        table = recording(seconds)
        search, peer = partial(events_of, table), partial(by_ruptures, "linear", 10, table)
        times = [f"{cpu_seconds(work):.1f}" for work in (search, partial(fitted, table))]
        theirs = f"{cpu_seconds(peer):.1f}" if len(table) <= _MOST_FOR_RUPTURES else "–"
        rows.append(
            [f"{len(table):,}", len(search()), *times, f"{peak_megabytes(search):.0f}", theirs]
        )
    header = ["Rows", "Events", "Events, CPU s", "With the fit", "Peak MB", "ruptures, CPU s"]
    print_table("Twelve sensors at 100 Hz", header, rows)


if __name__ == "__main__":
    main()
